#include "files.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* As in ASL, a stub may itself end in .nl, unless that name with another .nl is a file. */
void hsqpf_model_file(const char *stub, const char *extension, char *path)
{
    int length = (int)strnlen(stub, HSQPF_PATH_SIZE / 2);
    (void)snprintf(path, HSQPF_PATH_SIZE, "%.*s.nl", length, stub);
    if (length > 3 && strcmp(stub + length - 3, ".nl") == 0 && access(path, F_OK) != 0)
        length -= 3;
    (void)snprintf(path, HSQPF_PATH_SIZE, "%.*s%s", length, stub, extension);
}

/* A pipe has no size to ask for, so the buffer grows until the file ends. */
static char *read_stream(FILE *file, int64_t *size)
{
    char *bytes = NULL;
    size_t length = 0;
    for (size_t capacity = BUFSIZ;; capacity *= 2) {
        char *larger = realloc(bytes, capacity + 1);
        if (!larger)
            break;
        bytes = larger;
        length += fread(bytes + length, 1, capacity - length, file);
        if (ferror(file))
            break;
        if (length < capacity) {
            bytes[length] = '\0';
            *size = (int64_t)length;
            return bytes;
        }
    }
    free(bytes);
    return NULL;
}

char *hsqpf_read_file(const char *path, int64_t *size)
{
    FILE *file = fopen(path, "rb");
    if (!file)
        return NULL;
    char *bytes = read_stream(file, size);
    int error = errno;
    (void)fclose(file);
    errno = error;
    return bytes;
}

enum { DRAFT_SIZE = HSQPF_PATH_SIZE + sizeof ".tmp" };

/* The draft is in the same folder as the file, since only there is renaming atomic. */
static FILE *open_draft(const char *path, char *draft)
{
    (void)snprintf(draft, DRAFT_SIZE, "%s.tmp", path);
    return fopen(draft, "wb");
}

bool hsqpf_can_replace_file(const char *path)
{
    char draft[DRAFT_SIZE];
    FILE *file = open_draft(path, draft);
    return file && fclose(file) == 0 && remove(draft) == 0;
}

bool hsqpf_replace_file(const char *path, const void *bytes, int64_t size)
{
    char draft[DRAFT_SIZE];
    FILE *file = open_draft(path, draft);
    if (!file)
        return false;
    bool written = fwrite(bytes, 1, (size_t)size, file) == (size_t)size && fflush(file) == 0 &&
                   fsync(fileno(file)) == 0;
    if (fclose(file) == 0 && written && rename(draft, path) == 0)
        return true;
    int error = errno;
    (void)remove(draft);
    errno = error;
    return false;
}
