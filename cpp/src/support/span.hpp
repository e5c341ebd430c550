#pragma once

#include <initializer_list>
#include <vector>

namespace gdmocde::detail {

/// A view of a list, which must outlast it.
template <class Item>
class Span {
  public:
    Span() = default;
    Span(const Item* first, std::size_t count) : first_(first), count_(count) {}
    Span(std::initializer_list<Item> items) : Span(items.begin(), items.size()) {}
    Span(const std::vector<Item>& items) : Span(items.data(), items.size()) {}

    [[nodiscard]] const Item* begin() const { return first_; }
    [[nodiscard]] const Item* end() const { return first_ + count_; }
    [[nodiscard]] std::size_t size() const { return count_; }
    const Item& operator[](std::size_t k) const { return first_[k]; }

  private:
    const Item* first_ = nullptr;
    std::size_t count_ = 0;
};

} // namespace gdmocde::detail
