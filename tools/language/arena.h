// Where a syntax tree keeps its lists. A file can have millions, so they are packed and shared.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <memory_resource>
#include <span>
#include <type_traits>

namespace timersim {

// A view of items in an Arena, in the room of one pointer.
template <typename T>
class List {
 public:
  List() = default;

  bool empty() const { return header_ == nullptr; }
  size_t size() const { return empty() ? 0 : header_->size; }
  const T* begin() const { return empty() ? nullptr : reinterpret_cast<const T*>(header_ + 1); }
  const T* end() const { return begin() + size(); }
  const T& operator[](size_t index) const { return begin()[index]; }
  const T& front() const { return *begin(); }
  const T& back() const { return *(end() - 1); }

 private:
  friend class Arena;

  // The items follow it.
  struct alignas(std::max(alignof(T), alignof(size_t))) Header {
    size_t size;
  };

  const Header* header_ = nullptr;
};

class Arena {
 public:
  // A copy that lasts as long as the arena does.
  template <typename T>
  List<T> keep(std::span<const T> items) {
    static_assert(std::is_trivially_destructible_v<T>);
    using Header = typename List<T>::Header;
    List<T> list;
    if (items.empty()) return list;
    void* const room = memory_.allocate(sizeof(Header) + items.size_bytes(), alignof(Header));
    auto* const header = new (room) Header{items.size()};
    std::uninitialized_copy(items.begin(), items.end(), reinterpret_cast<T*>(header + 1));
    list.header_ = header;
    return list;
  }

  // The same, but gives `recent` again if it has these items. The result becomes `recent`.
  template <typename T>
  List<T> share(std::span<const T> items, List<T>& recent) {
    if (!std::equal(items.begin(), items.end(), recent.begin(), recent.end())) recent = keep(items);
    return recent;
  }

 private:
  std::pmr::monotonic_buffer_resource memory_;
};

}  // namespace timersim
