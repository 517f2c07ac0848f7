cmake_minimum_required(VERSION 3.22)
project(model CXX)

find_package(nestling REQUIRED)
add_executable(model model.cpp)
target_link_libraries(model PRIVATE nestling::nestling)

nestling_add_module(mymodule mymodule.cpp)
