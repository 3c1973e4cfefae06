/* Hock and Schittkowski's problem 71, from first derivatives:
 *
 *     minimise x1 x4 (x1 + x2 + x3) + x3
 *     subject to x1 x2 x3 x4 >= 25,   x1^2 + x2^2 + x3^2 + x4^2 = 40,   1 <= x <= 5. */
#include <hsqpf.h>
#include <stdio.h>

int main(void)
{
    double lower[] = {1, 1, 1, 1, 25, 40}; /* variables, then constraints */
    double upper[] = {5, 5, 5, 5, HSQPF_INFINITY, 40};
    double x[] = {1, 5, 5, 1}, y[6], f, c[2], g[4], jacobian[4][2];

    hsqpf_solver s = {.n = 4, .m = 2};
    s.options.jacobian = HSQPF_DENSE;
    s.options.hessian = HSQPF_QUASI_NEWTON;
    while (hsqpf_rc(&s, lower, upper, x, y, &f, c, g, NULL, (double *)jacobian, NULL) > 0) {
        double sum = x[0] + x[1] + x[2], product = x[0] * x[1] * x[2] * x[3];
        if (s.status == HSQPF_VALUES) {
            f = x[0] * x[3] * sum + x[2];
            c[0] = product;
            c[1] = x[0] * x[0] + x[1] * x[1] + x[2] * x[2] + x[3] * x[3];
        } else if (s.status == HSQPF_GRADIENT) {
            g[0] = x[3] * (x[0] + sum);
            g[1] = x[0] * x[3];
            g[2] = x[0] * x[3] + 1;
            g[3] = x[0] * sum;
            for (int j = 0; j < 4; j++) {
                jacobian[j][0] = product / x[j];
                jacobian[j][1] = 2 * x[j];
            }
        }
    }
    printf("%s\nf = %.6f at x = %.6f %.6f %.6f %.6f\n", s.message, f, x[0], x[1], x[2], x[3]);
    return s.status != HSQPF_OPTIMAL;
}
