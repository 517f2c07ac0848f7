#include "nestling/node_api/module_file.hpp"

#include <dlfcn.h>
#include <sys/stat.h>
#if __has_include(<link.h>)
#include <link.h>
#endif

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <functional>
#include <iterator>
#include <map>
#include <mutex>

namespace nestling {
namespace {

Texts search_path() {
  Texts folders;
  if (Dl_info self{}; dladdr(reinterpret_cast<void*>(&search_path), &self) != 0) {
    const std::string_view library = self.dli_fname;
    folders.push_back(join(library.substr(0, library.rfind('/') + 1), "nestling"));
  }
  for (const char* variable : {"LTDL_LIBRARY_PATH", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH"}) {
    const char* value = std::getenv(variable);
    for (std::string_view rest = value ? value : ""; !rest.empty();) {
      const std::string_view folder = rest.substr(0, rest.find(':'));
      if (!folder.empty()) folders.emplace_back(folder);
      rest.remove_prefix(std::min(folder.size() + 1, rest.size()));
    }
  }
  return folders;
}

/// The absolute path, so that the system's loader opens the file that was checked.
std::string find_file(std::string_view name) {
  const bool is_path = name.find('/') != std::string_view::npos;
  const Texts folders = is_path ? Texts{""} : search_path();
  for (const std::string& folder : folders) {
    for (const char* suffix : {".so", ""}) {
      const std::string path = join(folder, is_path ? "" : "/", name, suffix);
      struct stat file {};
      if (stat(path.c_str(), &file) != 0 || !S_ISREG(file.st_mode)) continue;
      const std::unique_ptr<char, void (*)(void*)> absolute(realpath(path.c_str(), nullptr), std::free);
      if (absolute) return absolute.get();
    }
  }
  std::string places;
  for (const std::string& folder : folders) places += join(places.empty() ? " in " : ", ", folder);
  throw DynamicModuleManagementError("the module ", quoted(name), " could not be opened: there is no such file",
                                     is_path ? "" : places + ". Give its path, or add its folder to LD_LIBRARY_PATH");
}

std::string read_file(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) throw DynamicModuleManagementError(path, " cannot be read");
  return {std::istreambuf_iterator<char>(file), {}};
}

/// The system's loader crashes on a library that is cut short.
bool is_truncated([[maybe_unused]] std::string_view bytes) {
#ifdef ElfW
  ElfW(Ehdr) header{};
  if (!bytes.starts_with(ELFMAG) || bytes.size() < sizeof(header)) return false;
  std::memcpy(&header, bytes.data(), sizeof(header));
  return header.e_shoff + std::size_t{header.e_shnum} * header.e_shentsize > bytes.size();
#else
  return false;
#endif
}

void check_contents(const std::string& path, std::string_view bytes) {
  constexpr std::string_view label = NESTLING_MODULE_LABEL;
  constexpr std::size_t longest_target = 100;
  if (is_truncated(bytes)) throw DynamicModuleManagementError(path, " is incomplete. Build or copy it again");
  const std::size_t place = bytes.find(label);
  if (place == std::string_view::npos) {
    throw DynamicModuleManagementError(path, " is not a nestling module: it lacks NESTLING_MODULE. ",
                                       "Modules built for NEST, such as NESTML's, cannot be loaded");
  }
  std::string_view target = bytes.substr(place + label.size(), longest_target);
  target = target.substr(0, target.find('\0'));
  if (target != NESTLING_MODULE_TARGET) {
    throw DynamicModuleManagementError(path, " was built for ", target, ", but this is ", NESTLING_MODULE_TARGET,
                                       ". Build the module again");
  }
}

/// The system hands out a library that is still in memory, even if its file has been rebuilt since.
void require_fresh(const std::string& path, std::string_view bytes) {
  static std::mutex mutex;
  static std::map<std::string, std::size_t> loaded_contents;
  const std::scoped_lock lock(mutex);
  const std::size_t contents = std::hash<std::string_view>()(bytes);
  std::size_t& loaded = loaded_contents.try_emplace(path, contents).first->second;
  if (void* resident = dlopen(path.c_str(), RTLD_NOW | RTLD_NOLOAD)) {
    dlclose(resident);
    if (loaded != contents) {
      throw DynamicModuleManagementError(path, " has changed, but its old code is still in use. Restart the program");
    }
  }
  loaded = contents;
}

void unload(void* library) {
  // An exception that the module threw needs the module's code until it has been handled.
  if (std::uncaught_exceptions() == 0 && !std::current_exception()) dlclose(library);
}

}  // namespace

LoadedModule load_module(std::string_view name) {
  if (name.empty() || name.find('\0') != std::string_view::npos) {
    throw DynamicModuleManagementError("the name of a module must not be empty or hold a null character");
  }
  const std::string path = find_file(name);
  const std::string bytes = read_file(path);
  check_contents(path, bytes);
  require_fresh(path, bytes);
  void* library = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
  if (!library) throw DynamicModuleManagementError(path, " could not be opened: ", dlerror());
  LoadedModule loaded{{library, unload}, {}};
  const auto add_models = reinterpret_cast<void (*)(Module&)>(dlsym(library, "nestling_module"));
  if (!add_models) throw DynamicModuleManagementError(path, " does not export the function nestling_module");
  add_models(loaded.models);
  return loaded;
}

}  // namespace nestling
