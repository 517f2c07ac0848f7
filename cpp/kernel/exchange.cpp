#include "nestling/kernel/exchange.hpp"

#include <cstdint>

namespace nestling {
namespace {

constexpr std::string_view failing = "failing";

struct Message {
  std::string_view activity;
  std::span<const std::byte> content;
};

std::string_view as_text(std::span<const std::byte> bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

/// The messages point into `received`.
std::vector<Message> send_and_receive(Communicator& communicator, const Message& mine,
                                      std::vector<std::byte>& received) {
  std::vector<std::byte> sent;
  for (const std::span<const std::byte> part : {std::as_bytes(std::span(mine.activity)), mine.content}) {
    const std::uint64_t size = part.size();
    const auto header = std::as_bytes(std::span(&size, 1));
    sent.insert(sent.end(), header.begin(), header.end());
    sent.insert(sent.end(), part.begin(), part.end());
  }
  communicator.all_gather(sent, received);

  std::span<const std::byte> rest = received;
  const auto take = [&](std::size_t size) {
    if (size > rest.size()) throw KernelException("the ranks are not making the same calls");
    const auto part = rest.first(size);
    rest = rest.subspan(size);
    return part;
  };
  const auto take_part = [&] {
    std::uint64_t size = 0;
    std::memcpy(&size, take(sizeof(size)).data(), sizeof(size));
    return take(size);
  };
  std::vector<Message> messages(communicator.size());
  for (Message& message : messages) message = {as_text(take_part()), take_part()};
  return messages;
}

}  // namespace

std::vector<std::byte> exchange(Communicator& communicator, std::string_view activity,
                                std::span<const std::byte> mine) {
  std::vector<std::byte> received;
  const std::vector<Message> messages = send_and_receive(communicator, {activity, mine}, received);
  std::vector<std::byte> all;
  all.reserve(received.size());
  for (std::size_t rank = 0; rank < messages.size(); ++rank) {
    const auto& [theirs, content] = messages[rank];
    if (theirs == failing) {
      const std::string_view text = as_text(content);
      const std::size_t end_of_kind = text.find(' ');
      throw Error(text.substr(0, end_of_kind), join("on rank ", rank, ":", text.substr(end_of_kind)));
    }
    if (theirs != activity) {
      throw KernelException("rank ", rank, " is ", theirs, " while rank ", communicator.rank(), " is ", activity,
                            "; every rank must make the same calls");
    }
    all.insert(all.end(), content.begin(), content.end());
  }
  return all;
}

void announce_failure(Communicator& communicator, const std::exception& error) {
  const auto* known = dynamic_cast<const Error*>(&error);
  const std::string text = join(known ? known->kind() : "KernelException", " ", error.what());
  std::vector<std::byte> received;
  send_and_receive(communicator, {failing, std::as_bytes(std::span(text))}, received);
}

}  // namespace nestling
