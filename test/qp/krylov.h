#ifndef HSQPF_TEST_QP_KRYLOV_H
#define HSQPF_TEST_QP_KRYLOV_H

#include "support/suite.h"

TCase *krylov_request_tests(void);

#endif
