#include "nestling/devices/event_file.hpp"

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <system_error>

#include "nestling/core/errors.hpp"

namespace nestling::event_file {
namespace {

/// Returns the error number, or 0.
int append(const std::string& path, std::string_view header, std::string_view lines) {
  std::FILE* file = std::fopen(path.c_str(), "ab");
  if (!file) return errno;
  int error = 0;
  for (const std::string_view text : {header, lines}) {
    if (error == 0 && !text.empty() && std::fwrite(text.data(), 1, text.size(), file) != text.size()) error = errno;
  }
  return std::fclose(file) != 0 && error == 0 ? errno : error;
}

[[noreturn]] void throw_unwritable(const std::string& path, std::error_code cause) {
  throw IOError("cannot write to ", nestling::quoted(path), ": ", cause.message());
}

}  // namespace

void require_absent(const std::string& path) {
  if (std::error_code ignored; std::filesystem::exists(path, ignored)) {
    throw IOError("the file ", nestling::quoted(path),
                  " exists already; change data_path, data_prefix or label, or set overwrite_files to True");
  }
}

std::int64_t write_after(const std::string& path, std::int64_t size, std::string_view header, std::string_view lines) {
  std::error_code error;
  std::uintmax_t kept = std::filesystem::file_size(path, error);
  if (error) kept = 0;
  if (kept > static_cast<std::uintmax_t>(size)) {
    kept = static_cast<std::uintmax_t>(size);
    std::filesystem::resize_file(path, kept, error);
    if (error) throw_unwritable(path, error);
  }
  if (kept > 0) header = {};
  if (const int cause = append(path, header, lines)) {
    std::filesystem::resize_file(path, kept, error);
    throw_unwritable(path, {cause, std::generic_category()});
  }
  return static_cast<std::int64_t>(kept + header.size() + lines.size());
}

}  // namespace nestling::event_file
