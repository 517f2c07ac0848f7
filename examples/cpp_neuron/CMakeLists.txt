cmake_minimum_required(VERSION 3.22)
project(neuron CXX)

find_package(nestling REQUIRED)
add_executable(neuron neuron.cpp)
target_link_libraries(neuron PRIVATE nestling::nestling)
