/* Writes a .sol file. */
#include "files.h"
#include "nl_reader.h"

#include "getstub.h"

/* AMPL's three default options, then the counts of constraints, duals, variables and values. */
static bool write_without_point(const char *path, const char *message, int code)
{
    FILE *file = fopen(path, "w");
    if (!file)
        return false;
    int length =
        fprintf(file, "%s\n\nOptions\n3\n1\n1\n0\n0\n0\n0\n0\nobjno 0 %d\n", message, code);
    return fclose(file) == 0 && length > 0;
}

typedef struct {
    const char *path, *message;
    int code;
} solution;

/* Like a constraint's dual, a bound's is the derivative of the optimal objective by that bound. */
static void write_with_point(hsqpf_nl *nl, hsqpf_solver *s, const void *argument)
{
    const solution *what = argument;
    ASL *asl = nl->reader->asl;
    double *duals = nl->u, *at_lower = nl->v, *at_upper = nl->g, sign = hsqpf_nl_dual_sign(s);
    for (int i = 0; i < nl->m; i++)
        duals[i] = sign * nl->y[nl->n + i] + 0.0; /* never -0 */
    for (int j = 0; j < nl->n; j++) {
        at_lower[j] = nl->y[j] < 0 ? sign * nl->y[j] : 0;
        at_upper[j] = nl->y[j] > 0 ? sign * nl->y[j] : 0;
    }
    suf_rput(HSQPF_LOWER_OUT, ASL_Sufkind_var, at_lower);
    suf_rput(HSQPF_UPPER_OUT, ASL_Sufkind_var, at_upper);

    amplflag = 1;      /* print nothing */
    asl->i.flags |= 1; /* write the solve code and the suffixes */
    solve_result_num = what->code;
    if (write_solf_ASL(asl, what->message, nl->x, duals, NULL, what->path))
        hsqpf_nl_give_up("");
}

bool hsqpf_nl_write_solution(hsqpf_nl *nl, hsqpf_solver *s, const char *stub, const char *message,
                             int code)
{
    char path[HSQPF_PATH_SIZE];
    hsqpf_model_file(stub, ".sol", path);
    if (!nl->reader)
        return write_without_point(path, message, code);
    return hsqpf_nl_try(write_with_point, nl, s, &(solution){path, message, code});
}
