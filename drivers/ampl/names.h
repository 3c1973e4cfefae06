/* The names of a model's variables or constraints: the lines of its .col or .row file. */
#ifndef HSQPF_AMPL_NAMES_H
#define HSQPF_AMPL_NAMES_H

typedef struct {
    char *text;
    const char **lines;
    int count;
    const char *generic; /* AMPL's name for them all, which serves where the file does not */
    char spare[32];
} hsqpf_names;

hsqpf_names hsqpf_variable_names(const char *stub, int n);
hsqpf_names hsqpf_constraint_names(const char *stub, int m);
void hsqpf_free_names(hsqpf_names *names);

/* The name at `index`, from 0. It is valid until the next call. */
const char *hsqpf_name(hsqpf_names *names, int index);

#endif
