// A C++ client: the point of the unit disc that is nearest to (3, 4) is (0.6, 0.8).
#include <cmath>
#include <hsqpf.h>
#include <iostream>
#include <vector>

int main()
{
    const std::vector<double> lower(3, -HSQPF_INFINITY), upper{HSQPF_INFINITY, HSQPF_INFINITY, 1};
    std::vector<double> x(2), y(3);
    double f = 0, c = 0;

    hsqpf_solver s{};
    s.n = 2;
    s.m = 1;
    hsqpf_set_option(&s, "jacobian", "differences");
    while (hsqpf_rc(&s, lower.data(), upper.data(), x.data(), y.data(), &f, &c, nullptr, nullptr,
                    nullptr, nullptr) > 0) {
        f = std::pow(x[0] - 3, 2) + std::pow(x[1] - 4, 2);
        c = x[0] * x[0] + x[1] * x[1];
    }
    std::cout << s.message << '\n';
    return s.status != HSQPF_OPTIMAL || std::hypot(x[0] - 0.6, x[1] - 0.8) > 1e-5;
}
