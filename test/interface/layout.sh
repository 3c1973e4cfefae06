#!/bin/bash
# The header agrees with the option table, the Fortran module, the package's version and the layout
# that was released.
set -euo pipefail
: "${srcdir:?}"
header=$(test/interface/layout)

echo "The option table lists each option of the struct, with its offset and type."
diff <(grep '^hsqpf_options\.' <<<"$header" | grep -v '\.reserved ' | sort) \
    <(test/interface/layout table | sort)

echo "The header has the package's version."
grep -x "HSQPF_VERSION $(sed -n 's/^VERSION = //p' Makefile)" <<<"$header"

if [[ $FC != no ]]; then
    echo "The Fortran module has the header's constants and types."
    diff <(echo "$header") <(test/interface/layout_fortran)

    echo "It binds each function of the header."
    diff <(sed -n 's/^HSQPF_API [^(]*\(hsqpf_[a-z_]*\)(.*/\1/p' "$srcdir/include/hsqpf.h" | sort) \
        <(sed -En 's/.*(function|subroutine) (hsqpf_[a-z_]*)\(.*/\2/p' "$srcdir/include/hsqpf.f90" |
            grep -vx hsqpf_message | sort)
fi

# A line of released.txt never changes, but for a reserved array that shrinks to make room.
if [[ $(getconf LONG_BIT) == 64 ]]; then
    echo "Every code, size and offset is as it was released."
    diff "$srcdir/test/interface/released.txt" <(grep -v '^HSQPF_VERSION ' <<<"$header")
fi
