#include "checkpoint/copies.h"

checkpoint checkpoint_of(hsqpf_solver *s)
{
    checkpoint saved = {.size = hsqpf_save(s, NULL, 0)};
    REQUIRE(saved.size > 0, "%s", s->message);
    saved.bytes = test_allocate(saved.size, 1);
    REQUIRE(hsqpf_save(s, saved.bytes, saved.size) == saved.size, "the size changed");
    return saved;
}

int checkpoint_load(test_caller *caller, checkpoint saved)
{
    return hsqpf_load(&caller->s, caller->problem.lower, caller->problem.upper, saved.bytes,
                      saved.size);
}

void checkpoint_seal(checkpoint saved)
{
    hsqpf_writer end = {.bytes = saved.bytes, .size = saved.size - HSQPF_CHECKSUM_WIDTH};
    hsqpf_write_number(&end, hsqpf_checksum(saved.bytes, end.size), HSQPF_CHECKSUM_WIDTH);
}

hsqpf_span checkpoint_section(checkpoint saved, hsqpf_section section)
{
    hsqpf_span body = {saved.bytes + HSQPF_HEADER_WIDTH, saved.size - HSQPF_HEADER_WIDTH};
    hsqpf_span found = {0};
    for (hsqpf_section k = 0; k <= section; k++)
        REQUIRE(hsqpf_take_section(&body, &found), "section %d is malformed", (int)k);
    return found;
}

unsigned char *checkpoint_entries(checkpoint saved, hsqpf_section section, const char *name)
{
    hsqpf_record record;
    REQUIRE(hsqpf_find_record(checkpoint_section(saved, section), name, &record), "no %s", name);
    return saved.bytes + (record.data - saved.bytes);
}

void checkpoint_age(checkpoint saved)
{
    *checkpoint_entries(saved, HSQPF_EXACT_SECTION, "revision") = '?';
    checkpoint_seal(saved);
}

test_caller *caller_waiting(const test_fixture *fixture, hsqpf_options options, int64_t request)
{
    test_caller *caller = caller_new(fixture, options);
    while (caller_next(caller) > 0 && caller->requests < request)
        caller_answer(caller);
    return caller;
}
