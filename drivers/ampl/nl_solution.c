/* Writes a .sol file. */
#include "files.h"
#include "nl_reader.h"

#include "getstub.h"

enum { MOST_OPTIONS = 9 };

/* What a client expects to find again from the first two lines of its .nl file. */
typedef struct {
    long options[1 + MOST_OPTIONS]; /* their count, and then themselves */
    long sizes[2];                  /* n and m */
} header;

static void read_numbers(FILE *file, long *numbers, int count)
{
    char *line = NULL;
    size_t capacity = 0;
    char *next = getline(&line, &capacity, file) > 0 ? line : NULL;
    for (int k = 0; k < count && next; k++)
        numbers[k] = strtol(next, &next, 10);
    free(line);
}

/* A file that is missing or broken gets the usual options, and no sizes. */
static header read_header(const char *stub)
{
    const header usual = {{3, 1, 1, 0}, {0, 0}};
    char path[HSQPF_PATH_SIZE];
    hsqpf_model_file(stub, ".nl", path);
    FILE *file = fopen(path, "rb");
    if (!file)
        return usual;
    header found = {0};
    (void)fgetc(file); /* the format's letter */
    read_numbers(file, found.options, 1 + MOST_OPTIONS);
    read_numbers(file, found.sizes, 2);
    (void)fclose(file);
    if (found.options[2] == 3) /* this would promise a tolerance, of no use without a point */
        found.options[2] = 1;
    return found.options[0] >= 3 && found.options[0] <= MOST_OPTIONS ? found : usual;
}

static bool write_without_point(const char *stub, const char *path, const char *message, int code)
{
    header model = read_header(stub);
    FILE *file = fopen(path, "w");
    if (!file)
        return false;
    (void)fprintf(file, "%s\n\nOptions\n", message);
    for (int k = 0; k <= model.options[0]; k++)
        (void)fprintf(file, "%ld\n", model.options[k]);
    (void)fprintf(file, "%ld\n0\n%ld\n0\nobjno 0 %d\n", model.sizes[1], model.sizes[0], code);
    return fclose(file) == 0;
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
        return write_without_point(stub, path, message, code);
    return hsqpf_nl_try(write_with_point, nl, s, &(solution){path, message, code});
}
