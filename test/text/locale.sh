#!/bin/bash
# Runs the parser's tests in Turkish, which has a decimal comma and another small letter for I.
set -euo pipefail
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
localedef -i tr_TR -f ISO-8859-9 "$folder/tr_TR" || exit 77
LOCPATH=$folder LC_ALL=tr_TR HSQPF_EXPECT_COMMA=1 test/text/options
