#!/bin/bash
# `make installcheck`: builds clients outside the tree against the installed library, in each
# language, by pkg-config and by CMake, shared and static. Each checks its own solve.
set -euo pipefail
: "${srcdir:?}" "${libdir:?}" "${CC:?}" "${FC:?}" "${CXX:=c++}"
export PKG_CONFIG_PATH=$libdir/pkgconfig

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
cp "$srcdir"/drivers/examples/hs71{.c,_fortran.f90} \
    "$srcdir"/test/install/{CMakeLists.txt,client.cpp,legacy.f} .

have() {
    command -v "${1%% *}" >/dev/null || { echo "Skipped what needs $1." && false; }
}

joined() {
    local IFS=';'
    echo "$*"
}

clients=(hs71.c) languages=(C) kinds=()
have "$CXX" && clients+=(client.cpp) languages+=(CXX)
[[ $FC == no ]] || clients+=(hs71_fortran.f90 legacy.f) languages+=(Fortran)
[[ ! -e $libdir/libhsqpf.so ]] || kinds+=(shared)
[[ ! -e $libdir/libhsqpf.a ]] || kinds+=(static)

# build_and_run CLIENT KIND: only a shared client is told where the library is when it runs.
build_and_run() {
    local compiler flags search=
    case $1 in
    *.c) compiler="$CC -std=c99 -pedantic-errors" ;;
    *.cpp) compiler="$CXX -std=c++11 -pedantic-errors" ;;
    *) compiler=$FC ;;
    esac
    if [[ $2 == shared ]]; then
        flags=$(pkg-config --cflags --libs hsqpf) search=$libdir
    else
        flags="$(pkg-config --cflags --libs --static hsqpf) "
        flags=${flags/-lhsqpf /$libdir/libhsqpf.a }
    fi
    echo "pkg-config, $2: $1"
    # shellcheck disable=SC2086 # both are lists of words
    $compiler "$1" $flags -o client
    LD_LIBRARY_PATH=$search ./client
}

check_shared_library() {
    echo "The shared library has a version, exports the header's functions alone, and links no MPI."
    objdump -p "$libdir/libhsqpf.so" >headers
    grep -E 'SONAME +libhsqpf\.so\.1$' headers
    if grep -iE 'NEEDED.*(mpi|mumps)' headers; then return 1; fi
    diff <(nm -D --defined-only "$libdir/libhsqpf.so" | awk '$3 !~ /^_/ { print $3 }' | sort) \
        <(sed -n 's/^HSQPF_API [^(]*\(hsqpf_[a-z_]*\)(.*/\1/p' "$srcdir/include/hsqpf.h" | sort)
}

check_static_library() {
    echo "Every name in the static library has the prefix."
    nm -g --defined-only "$libdir/libhsqpf.a" |
        awk 'NF == 3 && $3 !~ /^(_|hsqpf_)/ { print; stray = 1 } END { exit stray }'
}

for kind in "${kinds[@]}"; do
    "check_${kind}_library"
    for client in "${clients[@]}"; do
        build_and_run "$client" "$kind"
    done
done

if [[ $FC != no ]]; then
    echo "The module's installed source serves in place of the compiled one."
    mkdir own
    read -ra libraries < <(pkg-config --libs --static hsqpf | sed 's/-lhsqpf_fortran//')
    (cd own && $FC "$(pkg-config --variable=fortran_source hsqpf)" ../hs71_fortran.f90 \
        "${libraries[@]}" -o client && LD_LIBRARY_PATH=$libdir ./client)
fi

if have cmake; then
    cmake -S . -B cmake -Dhsqpf_DIR="$libdir/cmake/hsqpf" -DCLIENTS="$(joined "${clients[@]}")" \
        -DLANGUAGES="$(joined "${languages[@]}")" -DKINDS="$(joined "${kinds[@]}")"
    cmake --build cmake
    (cd cmake && ctest --output-on-failure)
fi
