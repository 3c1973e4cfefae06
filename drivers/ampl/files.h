/* Whole files, and the names of those that go with a model. */
#ifndef HSQPF_AMPL_FILES_H
#define HSQPF_AMPL_FILES_H

#include <stdbool.h>
#include <stdint.h>

enum { HSQPF_PATH_SIZE = 4096 };

/* The file of the model `stub` that ends in `extension`, into HSQPF_PATH_SIZE bytes. */
void hsqpf_model_file(const char *stub, const char *extension, char *path);

/* The file's bytes and a terminator, for the caller to free; or NULL, with errno. */
char *hsqpf_read_file(const char *path, int64_t *size);

/* Whenever the process or the machine stops, the file is either as it was or complete. Returns
 * false with errno. */
bool hsqpf_replace_file(const char *path, const void *bytes, int64_t size);

/* Whether that would find a folder that it can write in. Returns false with errno. */
bool hsqpf_can_replace_file(const char *path);

#endif
