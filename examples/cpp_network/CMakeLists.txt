cmake_minimum_required(VERSION 3.22)
project(network CXX)

find_package(nestling REQUIRED)
add_executable(network network.cpp)
target_link_libraries(network PRIVATE nestling::nestling)
