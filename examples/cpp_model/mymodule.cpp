// The same two models as a shared library for nest.Install.
#include <nestling/node_api/module.hpp>

#include "divider.hpp"
#include "quadratic.hpp"

NESTLING_MODULE(models) {
  models.add(nestling::define<Quadratic>("quadratic"));
  models.add(nestling::define_node<Divider>("divider"));
}
