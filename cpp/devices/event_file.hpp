#pragma once

#include <cstdint>
#include <string>
#include <string_view>

/// A recorder's file is open only during these calls, so there may be any number of recorders. They throw IOError.
namespace nestling::event_file {

/// Throws if there is a file at `path`.
void require_absent(const std::string& path);

/// Writes `lines` after the first `size` bytes of the file, in place of whatever follows, and returns the new size.
/// An empty or missing file gets `header` first. After a failure the file ends where the writing began.
std::int64_t write_after(const std::string& path, std::int64_t size, std::string_view header, std::string_view lines);

}  // namespace nestling::event_file
