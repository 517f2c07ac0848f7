#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>

namespace nestling {

/// The built-in models of one kind, by name. Each model's file adds its own while the library loads.
template <class Definition>
class Catalog {
 public:
  using Define = Definition (*)(std::string_view name);

  Catalog(std::string_view name, Define define) { makers().emplace(name, define); }

  /// Defined on first use, and never changed after.
  static const std::map<std::string, Definition, std::less<>>& all() {
    static const auto definitions = [] {
      std::map<std::string, Definition, std::less<>> made;
      for (const auto& [name, define] : makers()) made.emplace(name, define(name));
      return made;
    }();
    return definitions;
  }

 private:
  static std::map<std::string_view, Define>& makers() {
    static std::map<std::string_view, Define> instance;
    return instance;
  }
};

}  // namespace nestling
