# Lists every constant, struct and field of hsqpf.h, as statements for layout.c (language=c) or for
# layout_fortran.f90, so that nothing added to the header can escape the tests.

function constant(name) {
    if (language == "c")
        print "CONSTANT(" name ");"
    else
        print "call constant('" name "', " name ")"
}

function struct(type) {
    if (language == "c")
        print "STRUCT(" type ");"
    else
        print "call struct('" type "', c_sizeof(" substr(type, 7) "))"
}

function field(type, name, is_array,    whole, part) {
    whole = substr(type, 7)
    part = whole "%" name
    if (language == "c")
        print "FIELD(" type ", " name ", " name (is_array ? "[0]" : "") ");"
    else
        print "call field('" type "." name "', c_loc(" whole "), &\n c_loc(" part "), [" part "])"
}

function fields(type, body,    count, k, name, is_array, declarators) {
    count = split(body, declarators, /[,;]/)
    for (k = 1; k < count; k++) {
        name = declarators[k]
        is_array = sub(/\[.*/, "", name)
        sub(/.*[ *]/, "", name)
        field(type, name, is_array)
    }
}

{ header = header " " $0 }

END {
    gsub(/\/\*([^*]|\*+[^*\/])*\*+\//, "", header)
    for (rest = header; match(rest, /HSQPF_[A-Z0-9_]+ =/); rest = substr(rest, RSTART + RLENGTH))
        constant(substr(rest, RSTART, RLENGTH - 2))
    for (rest = header; match(rest, /typedef struct [^}]*/); rest = substr(rest, RSTART + RLENGTH)) {
        split(substr(rest, RSTART + 15, RLENGTH - 15), parts, / *[{]/)
        struct(parts[1])
        fields(parts[1], parts[2])
    }
}
