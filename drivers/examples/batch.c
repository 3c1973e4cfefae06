/* A solve that spans several batch jobs. `batch FILE COUNT` resumes from FILE if there is one,
 * makes at most COUNT evaluations, and then saves to FILE and exits with UNFINISHED. Run again and
 * again, it ends just as one long job does, and repeats no evaluation. The problem is Rosenbrock's
 * in a disc, from values alone:
 *
 *     minimise 100 (x2 - x1^2)^2 + (1 - x1)^2   subject to   x1^2 + x2^2 <= 1. */
#include <errno.h>
#include <hsqpf.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

enum { UNFINISHED = 3 };

static const double lower[] = {-HSQPF_INFINITY, -HSQPF_INFINITY, -HSQPF_INFINITY};
static const double upper[] = {HSQPF_INFINITY, HSQPF_INFINITY, 1};

/* Renames a finished file into place, so that a job that is killed leaves the old one whole. */
static bool write_file(const char *path, const void *bytes, size_t size)
{
    char temporary[FILENAME_MAX];
    if (snprintf(temporary, sizeof temporary, "%s.new", path) >= FILENAME_MAX)
        return false;
    FILE *file = fopen(temporary, "wb");
    if (!file)
        return false;
    bool written = fwrite(bytes, 1, size, file) == size;
    return fclose(file) == 0 && written && rename(temporary, path) == 0;
}

/* Returns the file's bytes, to be freed; or NULL. */
static void *read_file(const char *path, long *size)
{
    FILE *file = fopen(path, "rb");
    if (!file)
        return NULL;
    *size = fseek(file, 0, SEEK_END) == 0 ? ftell(file) : -1;
    void *bytes = *size >= 0 ? malloc(*size + 1) : NULL;
    rewind(file);
    if (bytes)
        *size = (long)fread(bytes, 1, *size, file);
    (void)fclose(file);
    return bytes;
}

static bool save(hsqpf_solver *s, const char *path)
{
    int64_t size = hsqpf_save(s, NULL, 0);
    void *buffer = size > 0 ? malloc(size) : NULL;
    bool saved = buffer && hsqpf_save(s, buffer, size) == size && write_file(path, buffer, size);
    free(buffer);
    if (!saved)
        perror(path);
    return saved;
}

/* The first job finds no file, which is no error. */
static bool resume(hsqpf_solver *s, const char *path)
{
    long size;
    void *buffer = read_file(path, &size);
    if (!buffer && errno == ENOENT)
        return true;
    if (!buffer) {
        perror(path);
        return false;
    }
    int status = hsqpf_load(s, lower, upper, buffer, size);
    free(buffer);
    if (status != 0)
        (void)fprintf(stderr, "%s: %s\n", path, s->message);
    return status == 0;
}

int main(int argc, char **argv)
{
    long allowed = argc == 3 ? strtol(argv[2], NULL, 10) : 0, made = 0;
    if (allowed < 1) {
        (void)fputs("usage: batch FILE COUNT, where COUNT is at least 1\n", stderr);
        return EXIT_FAILURE;
    }
    const char *path = argv[1];
    double x[] = {-1.2, 1}, y[3], f, c;

    hsqpf_solver s = {.n = 2, .m = 1, .options.jacobian = HSQPF_DIFFERENCES};
    if (!resume(&s, path))
        return EXIT_FAILURE;
    while (hsqpf_rc(&s, lower, upper, x, y, &f, &c, NULL, NULL, NULL, NULL) > 0) {
        if (made == allowed) {
            bool saved = save(&s, path); /* before the request is answered */
            hsqpf_release(&s);
            printf("unfinished after %ld evaluations\n", made);
            return saved ? UNFINISHED : EXIT_FAILURE;
        }
        double valley = x[1] - x[0] * x[0];
        f = 100 * valley * valley + (1 - x[0]) * (1 - x[0]);
        c = x[0] * x[0] + x[1] * x[1];
        made++;
    }
    printf("%s after %ld evaluations\n", hsqpf_status_name(s.status), made);
    printf("f = %.17g at x = %.17g %.17g\n", f, x[0], x[1]);
    return s.status != HSQPF_OPTIMAL;
}
