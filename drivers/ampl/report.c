#include "report.h"

#include <inttypes.h>
#include <string.h>

#include "names.h"

static void print_rows(FILE *out, const char *title, const int *list, int count, hsqpf_names *rows,
                       int base)
{
    if (count == 0 || rows->count == 0)
        return;
    (void)fputs(title, out);
    for (int k = 0; k < count && k < HSQPF_LIST_SIZE; k++)
        (void)fprintf(out, "%s %s", k ? "," : ":", hsqpf_name(rows, list[k] - base));
    if (count > HSQPF_LIST_SIZE)
        (void)fprintf(out, ", and %d more", count - HSQPF_LIST_SIZE);
    (void)fputc('\n', out);
}

static void print_bad_entry(FILE *out, const hsqpf_solver *s, hsqpf_names *rows,
                            hsqpf_names *columns)
{
    const hsqpf_info *info = &s->info;
    if (columns->count == 0 || (info->bad_row < 0 && info->bad_column < 0))
        return;
    bool second = info->bad_request == HSQPF_HESSIAN || info->bad_request == HSQPF_HESS_PRODUCT;
    (void)fprintf(out, "bad entry: %s", hsqpf_status_name(info->bad_request));
    if (info->bad_row >= 0)
        (void)fprintf(out, ", %s %s", second ? "variable" : "constraint",
                      hsqpf_name(second ? columns : rows, info->bad_row - s->index_base));
    if (info->bad_column >= 0)
        (void)fprintf(out, ", variable %s", hsqpf_name(columns, info->bad_column - s->index_base));
    (void)fputc('\n', out);
}

/* The library's message has the numbers. This adds the model's names, and ASL's own words. */
static void print_diagnosis(FILE *out, const hsqpf_nl *nl, const hsqpf_solver *s, int outcome,
                            const char *stub)
{
    const hsqpf_info *info = &s->info;
    hsqpf_names rows = hsqpf_constraint_names(stub, nl->m);
    print_rows(out, "constraints in conflict, worst first", info->conflicts, info->conflict_count,
               &rows, s->index_base);
    print_rows(out, "redundant equalities", info->redundant, info->redundant_count, &rows,
               s->index_base);
    if (hsqpf_solve_code(s, outcome) >= HSQPF_CODE_FAILURE) {
        hsqpf_names columns = hsqpf_variable_names(stub, nl->n);
        print_bad_entry(out, s, &rows, &columns);
        hsqpf_free_names(&columns);
        if (nl->failure[0])
            (void)fprintf(out, "latest failure: %s\n", nl->failure);
    }
    hsqpf_free_names(&rows);
}

void hsqpf_print_message(FILE *out, const hsqpf_nl *nl, const hsqpf_solver *s, int outcome,
                         const char *stub)
{
    const hsqpf_info *info = &s->info;
    const hsqpf_nl_counts *counts = &nl->counts;
    (void)fprintf(out, "hsqpf %s: %s\n", HSQPF_VERSION, s->message);
    if (info->values > 0) {
        print_diagnosis(out, nl, s, outcome, stub);
        (void)fprintf(out, "objective=%.12g violation=%.3g error=%.3g iterations=%" PRId64 "\n",
                      info->objective, info->violation, info->error, info->iterations);
    }
    (void)fprintf(out,
                  "evaluations: values=%" PRId64 " gradients=%" PRId64 " hessians=%" PRId64
                  " products=%" PRId64,
                  counts->values, counts->gradients, counts->hessians, counts->products);
}

void hsqpf_print_model(const hsqpf_nl *nl, const hsqpf_solver *s, const char *stub)
{
    int equalities = 0;
    for (int k = nl->n; k < nl->n + nl->m; k++)
        equalities += nl->lower[k] == nl->upper[k];
    printf("%s: %s; variables %d, equalities %d, inequalities %d\n\n", stub,
           s->options.maximize == HSQPF_YES ? "maximise" : "minimise", nl->n, equalities,
           nl->m - equalities);
}

void hsqpf_print_iterate(const hsqpf_solver *s, bool with_header)
{
    char line[HSQPF_MESSAGE_SIZE];
    if (with_header) {
        hsqpf_log_header(line, sizeof line);
        puts(line);
    }
    hsqpf_log_line(s, line, sizeof line);
    puts(line);
    (void)fflush(stdout);
}

static const char *engine_name(int engine)
{
    switch (engine) {
    case HSQPF_DENSE:
        return "dense";
    case HSQPF_SPARSE:
        return "sparse";
    case HSQPF_KRYLOV:
        return "krylov";
    default:
        return "none";
    }
}

void hsqpf_print_statistics(const hsqpf_solver *s)
{
    const hsqpf_info *info = &s->info;
    printf("steps: alternative=%" PRId64 " composite=%" PRId64 " restoration=%" PRId64
           " curvature=%" PRId64 " rejected=%" PRId64 " corrections=%" PRId64 "\n",
           info->alternative_steps, info->composite_steps, info->restoration_steps,
           info->curvature_steps, info->rejected_steps, info->corrections);
    printf("work: engine=%s factorizations=%" PRId64 " inner_iterations=%" PRId64
           " seconds=%.3f peak_mb=%.1f\n",
           engine_name(info->engine), info->factorizations, info->inner_iterations, info->seconds,
           (double)info->peak_bytes / 1e6);
    if (info->objective_scale > 0 && info->objective_scale != 1)
        printf("for a restart: objective_scale=%.17g\n", info->objective_scale);
}

static void print_table(const char *title, hsqpf_names names, int count, const double *values,
                        const double *multipliers, double sign)
{
    if (count > 0)
        printf("%-24s %20s %20s\n", title, "value", "dual");
    for (int k = 0; k < count; k++)
        printf("%-24s %20.12g %20.12g\n", hsqpf_name(&names, k), values[k],
               sign * multipliers[k] + 0.0);
    if (count > 0)
        putchar('\n');
    hsqpf_free_names(&names);
}

void hsqpf_print_solution(const hsqpf_nl *nl, const hsqpf_solver *s, const char *stub)
{
    double sign = hsqpf_nl_dual_sign(s);
    print_table("variable", hsqpf_variable_names(stub, nl->n), nl->n, nl->x, nl->y, sign);
    print_table("constraint", hsqpf_constraint_names(stub, nl->m), nl->m, nl->c, nl->y + nl->n,
                sign);
}
