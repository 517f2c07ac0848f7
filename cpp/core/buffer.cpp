#include "nestling/core/buffer.hpp"

#include <sys/mman.h>

#include <new>

namespace nestling::detail {
namespace {

constexpr std::size_t cache_line = 64;
constexpr std::size_t huge_page = std::size_t{2} << 20;

}  // namespace

// Large buffers are mapped directly, so that freeing one returns it to the system at once.
void* allocate_buffer(std::size_t bytes) {
  if (bytes < cache_line) return ::operator new(bytes);
  if (bytes < huge_page) return ::operator new (bytes, std::align_val_t{cache_line});
  void* memory = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  madvise(memory, bytes, MADV_HUGEPAGE);
#endif
  return memory;
}

void free_buffer(void* memory, std::size_t bytes) noexcept {
  if (bytes < cache_line) {
    ::operator delete(memory);
  } else if (bytes < huge_page) {
    ::operator delete (memory, std::align_val_t{cache_line});
  } else {
    munmap(memory, bytes);
  }
}

}  // namespace nestling::detail
