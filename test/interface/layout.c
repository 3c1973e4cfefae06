/* Prints the value of every constant, the size of every struct, and the offset, type and length of
 * every field: as the header has them, or, with an argument, as the option table has its own. */
#include <stddef.h>
#include <stdio.h>

#include "hsqpf.h"
#include "options.h"

#define TYPE_NAME(value)                                                                           \
    _Generic((value), int                                                                          \
             : "int", int64_t                                                                      \
             : "int64", double                                                                     \
             : "double", char                                                                      \
             : "char", default                                                                     \
             : "other")
#define MEMBER(type, name) (((type *)0)->name)

#define CONSTANT(name) printf("%s %d\n", #name, name)
#define STRUCT(type) printf("%s %zu\n", #type, sizeof(type))
#define FIELD(type, name, element)                                                                 \
    print_field(#type, #name, offsetof(type, name), TYPE_NAME(MEMBER(type, element)),              \
                sizeof MEMBER(type, name), sizeof MEMBER(type, element))

static void print_field(const char *type, const char *name, size_t offset, const char *type_name,
                        size_t size, size_t element_size)
{
    printf("%s.%s %zu %s %zu\n", type, name, offset, type_name, size / element_size);
}

static void print_option(const hsqpf_option *option)
{
    const char *type_name = option->type == HSQPF_OPTION_REAL    ? "double"
                            : option->type == HSQPF_OPTION_INT64 ? "int64"
                                                                 : "int";
    print_field("hsqpf_options", option->name, option->offset, type_name, 1, 1);
}

int main(int argc, char **argv)
{
    (void)argv;
    if (argc > 1) {
        for (int k = 0; k < hsqpf_option_count; k++)
            print_option(&hsqpf_option_table[k]);
        return 0;
    }
    printf("HSQPF_VERSION %s\nHSQPF_INFINITY %.16E\n", HSQPF_VERSION, HSQPF_INFINITY);
#include "test/interface/members_c.inc"
    return 0;
}
