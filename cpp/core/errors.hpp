#pragma once

#include <exception>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>

namespace nestling {

/// Base of every error that a user can cause. `kind` is the name of NEST's exception class.
class Error : public std::exception {
 public:
  Error(std::string_view kind, std::string message) : kind_(kind), message_(std::move(message)) {}
  const char* what() const noexcept override { return message_.c_str(); }
  const std::string& kind() const { return kind_; }
  /// Names the call or node in which the error arose.
  void add_context(std::string_view context) { message_ = std::string(context) + ": " + message_; }

 private:
  std::string kind_;
  std::string message_;
};

/// The shortest text that reads back as `value`, in any locale.
std::string to_text(double value);
/// An object, because a call to a function of this name would pick std::quoted wherever that is declared.
inline constexpr struct Quoted { std::string operator()(std::string_view text) const; } quoted{};
/// ` Did you mean "x"?` for the closest candidate, or nothing if none is close.
std::string did_you_mean(std::string_view given, std::span<const std::string_view> candidates);

namespace detail {
template <class Part>
void append(std::string& text, const Part& part) {
  if constexpr (std::is_floating_point_v<Part>) {
    text += to_text(part);
  } else if constexpr (std::is_integral_v<Part>) {
    text += std::to_string(part);
  } else {
    text += part;
  }
}
}  // namespace detail

/// Joins strings and numbers into a message.
template <class... Parts>
std::string join(const Parts&... parts) {
  std::string text;
  (detail::append(text, parts), ...);
  return text;
}

#define NESTLING_ERROR(Name)                                               \
  struct Name : Error {                                                    \
    template <class... Parts>                                              \
    explicit Name(const Parts&... parts) : Error(#Name, join(parts...)) {} \
  }

NESTLING_ERROR(BadDelay);
NESTLING_ERROR(BadParameter);
NESTLING_ERROR(BadParameterValue);
NESTLING_ERROR(BadProperty);
NESTLING_ERROR(DimensionMismatch);
NESTLING_ERROR(DynamicModuleManagementError);
NESTLING_ERROR(GSLSolverFailure);
NESTLING_ERROR(IOError);
NESTLING_ERROR(IllegalConnection);
NESTLING_ERROR(IncompatibleReceptorType);
NESTLING_ERROR(InexistentConnection);
NESTLING_ERROR(KernelException);
NESTLING_ERROR(NamingConflict);
NESTLING_ERROR(NewModelNameExists);
/// A feature of NEST that nestling lacks, as distinct from a typo.
NESTLING_ERROR(NotImplemented);
NESTLING_ERROR(NumericalInstability);
NESTLING_ERROR(TypeMismatch);
NESTLING_ERROR(UnaccessedDictionaryEntry);
NESTLING_ERROR(UnknownComponent);
NESTLING_ERROR(UnknownModelName);
NESTLING_ERROR(UnknownNode);
NESTLING_ERROR(UnknownReceptorType);
NESTLING_ERROR(UnknownSynapseType);
/// A status key that was asked for does not exist.
NESTLING_ERROR(KeyError);
/// The caller's progress callback asked to stop.
NESTLING_ERROR(Interrupted);

#undef NESTLING_ERROR

/// Runs `action`, and prefixes any error with `describe()`, which is only called on failure.
template <class Describe, class Action>
decltype(auto) in_context(const Describe& describe, const Action& action) {
  try {
    return action();
  } catch (Error& error) {
    error.add_context(describe());
    throw;
  }
}

}  // namespace nestling
