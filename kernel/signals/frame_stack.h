#pragma once

#include <cstddef>
#include <utility>
#include <vector>

namespace timersim {

// A stack that keeps its top in place, since it seldom has more and that is all a signal touches.
template <typename Frame>
class FrameStack {
 public:
  size_t size() const { return size_; }
  Frame& top() { return top_; }
  Frame& operator[](size_t depth) { return depth < below_.size() ? below_[depth] : top_; }

  // Gives the new top, for the caller to fill in.
  Frame& push() {
    if (size_++ > 0) [[unlikely]]
      sink();
    return top_;
  }
  void pop() {
    if (--size_ > 0) [[unlikely]]
      raise();
  }
  void clear() { *this = {}; }

 private:
  [[gnu::noinline]] void sink() { below_.push_back(std::move(top_)); }
  [[gnu::noinline]] void raise() {
    top_ = std::move(below_.back());
    below_.pop_back();
  }

  std::vector<Frame> below_;
  size_t size_ = 0;
  Frame top_;
};

}  // namespace timersim
