#pragma once

#include <boost/intrusive/list.hpp>

namespace timersim {

using LinkedListHook =
    boost::intrusive::list_base_hook<boost::intrusive::tag<struct LinkedListTag>,
                                     boost::intrusive::link_mode<boost::intrusive::normal_link>>;

// An intrusive list with no frills, for the path of every signal.
template <typename T>
struct LinkedList : boost::intrusive::list<T, boost::intrusive::base_hook<LinkedListHook>,
                                           boost::intrusive::constant_time_size<false>> {
  // One comparison, where Boost's makes two.
  bool empty() const { return this->begin() == this->end(); }
};

}  // namespace timersim
