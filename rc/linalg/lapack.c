#include "linalg/lapack.h"

#include <stddef.h>

#include "linalg/vector.h"

/* Fortran passes the length of each string after the other arguments. */
void dpotrf_(const char *uplo, const int *n, double *a, const int *lda, int *info, size_t);
void dsyev_(const char *jobz, const char *uplo, const int *n, double *a, const int *lda, double *w,
            double *work, const int *lwork, int *info, size_t, size_t);
void dtrsv_(const char *uplo, const char *trans, const char *diag, const int *n, const double *a,
            const int *lda, double *x, const int *incx, size_t, size_t, size_t);

/* Up to this order, LAPACK spends longer on its arguments than on the matrix. */
enum { TINY_ORDER = 24 };

static void solve_by_blas(const char *transposed, int order, const double *r, int stride, double *x)
{
    const int increment = 1;
    dtrsv_("U", transposed, "N", &order, r, &stride, x, &increment, 1, 1, 1);
}

void hsqpf_solve_upper(int order, const double *r, int stride, double *x)
{
    if (order > TINY_ORDER) {
        solve_by_blas("N", order, r, stride, x);
        return;
    }
    for (int j = order - 1; j >= 0; j--) {
        const double *column = r + (ptrdiff_t)j * stride;
        x[j] /= column[j];
        hsqpf_axpy(j, -x[j], column, x);
    }
}

void hsqpf_solve_upper_transposed(int order, const double *r, int stride, double *x)
{
    if (order > TINY_ORDER) {
        solve_by_blas("T", order, r, stride, x);
        return;
    }
    for (int j = 0; j < order; j++) {
        const double *column = r + (ptrdiff_t)j * stride;
        x[j] = (x[j] - hsqpf_dot(j, column, x)) / column[j];
    }
}

bool hsqpf_cholesky(int order, double *a, int stride)
{
    if (order > TINY_ORDER) {
        int info = 0;
        dpotrf_("U", &order, a, &stride, &info, 1);
        return info == 0;
    }
    for (int j = 0; j < order; j++) {
        double *column = a + (ptrdiff_t)j * stride;
        hsqpf_solve_upper_transposed(j, a, stride, column);
        double pivot = column[j] - hsqpf_dot(j, column, column);
        if (!(pivot > 0))
            return false;
        column[j] = sqrt(pivot);
    }
    return true;
}

bool hsqpf_eigenvectors(int order, double *a, double *eigenvalues, double *work)
{
    const int work_size = 3 * order;
    int info = 0;
    if (order > 0)
        dsyev_("V", "U", &order, a, &order, eigenvalues, work, &work_size, &info, 1, 1);
    return info == 0;
}
