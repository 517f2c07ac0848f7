cmake_minimum_required(VERSION 3.22)
project(ranks LANGUAGES CXX)

find_package(nestling REQUIRED COMPONENTS mpi)
add_executable(ranks ranks.cpp)
target_link_libraries(ranks PRIVATE nestling::mpi)
