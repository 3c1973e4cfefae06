/* A libFuzzer target for options from text. Any bytes either set valid options, or are refused with
 * a message and change none. */
#include <stdlib.h>
#include <string.h>

#include "fuzz/target.h"
#include "options.h"

static void check(const hsqpf_solver *s, int status)
{
    const unsigned char untouched[sizeof s->options] = {0};
    if (status != 0) {
        ENSURE(status == HSQPF_BAD_INPUT || status == HSQPF_OUT_OF_MEMORY);
        ENSURE(s->message[0] && memchr(s->message, 0, sizeof s->message));
        ENSURE(memcmp((const unsigned char *)&s->options, untouched, sizeof untouched) == 0);
        return;
    }
    /* Options may still contradict one another, but none may be out of its own range. */
    hsqpf_options resolved;
    char message[HSQPF_MESSAGE_SIZE];
    ENSURE(hsqpf_resolve_options(&s->options, &resolved, message) || !strstr(message, " = "));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    hsqpf_solver s = {0};
    check(&s, hsqpf_read_options(&s, (const char *)data, (int64_t)size));

    char *name = calloc(size + 2, 1);
    ENSURE(name);
    memcpy(name, data, size);
    char *value = name + strcspn(name, "=");
    *value++ = '\0';
    s = (hsqpf_solver){0};
    check(&s, hsqpf_set_option(&s, name, value));
    free(name);
    return 0;
}
