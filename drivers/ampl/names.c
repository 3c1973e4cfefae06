#include "names.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "files.h"

static hsqpf_names read_names(const char *stub, const char *extension, int most,
                              const char *generic)
{
    static const char byte_order_mark[] = "\xEF\xBB\xBF";
    char path[HSQPF_PATH_SIZE];
    hsqpf_model_file(stub, extension, path);
    int64_t size;
    hsqpf_names names = {.text = hsqpf_read_file(path, &size), .generic = generic};
    if (names.text)
        names.lines = (const char **)calloc((size_t)most + 1, sizeof *names.lines);
    if (!names.lines)
        return names;
    char *rest, *start = names.text;
    if (strncmp(start, byte_order_mark, strlen(byte_order_mark)) == 0)
        start += strlen(byte_order_mark);
    for (char *line = strtok_r(start, "\r\n", &rest); line && names.count < most;
         line = strtok_r(NULL, "\r\n", &rest))
        names.lines[names.count++] = line;
    if (names.count < most) /* the file belongs to some other model */
        names.count = 0;
    return names;
}

hsqpf_names hsqpf_variable_names(const char *stub, int n)
{
    return read_names(stub, ".col", n, "_svar");
}

hsqpf_names hsqpf_constraint_names(const char *stub, int m)
{
    return read_names(stub, ".row", m, "_scon");
}

void hsqpf_free_names(hsqpf_names *names)
{
    free((void *)names->lines);
    free(names->text);
}

const char *hsqpf_name(hsqpf_names *names, int index)
{
    if (index >= 0 && index < names->count)
        return names->lines[index];
    (void)snprintf(names->spare, sizeof names->spare, "%s[%d]", names->generic, index + 1);
    return names->spare;
}
