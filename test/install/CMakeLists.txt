# Builds and runs each of CLIENTS against each of the installed libraries. See clients.sh.
cmake_minimum_required(VERSION 3.10)
project(clients ${LANGUAGES})
enable_testing()

find_package(hsqpf 1.0 REQUIRED)
add_executable(hs71 hs71.c)
target_link_libraries(hs71 hsqpf::hsqpf)
add_test(hs71 hs71)

foreach(client ${CLIENTS})
  foreach(kind ${KINDS})
    add_executable(${client}.${kind} ${client})
    target_link_libraries(${client}.${kind} hsqpf::${kind})
    add_test(${client}.${kind} ${client}.${kind})
  endforeach()
endforeach()
