#pragma once

#include <cstddef>
#include <utility>
#include <vector>

namespace nestling {

namespace detail {
void* allocate_buffer(std::size_t bytes);
void free_buffer(void* memory, std::size_t bytes) noexcept;
}  // namespace detail

/// Aligns to cache lines, asks for huge pages where they pay, and leaves elements uninitialised unless given a value.
template <class T>
struct BufferAllocator {
  using value_type = T;
  BufferAllocator() = default;
  template <class U>
  explicit BufferAllocator(const BufferAllocator<U>&) {}
  T* allocate(std::size_t count) { return static_cast<T*>(detail::allocate_buffer(count * sizeof(T))); }
  void deallocate(T* memory, std::size_t count) noexcept { detail::free_buffer(memory, count * sizeof(T)); }
  void construct(T*) noexcept {}
  void construct(T* place, const T& value) noexcept { *place = value; }
  friend bool operator==(const BufferAllocator&, const BufferAllocator&) = default;
};

/// An array of plain numbers for the inner loops.
template <class T>
using Buffer = std::vector<T, BufferAllocator<T>>;

}  // namespace nestling
