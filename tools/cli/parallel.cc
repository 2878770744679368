#include "tools/cli/parallel.h"

#include <algorithm>
#include <boost/asio/post.hpp>
#include <boost/asio/thread_pool.hpp>
#include <future>
#include <utility>
#include <vector>

namespace timersim {

void for_each_in_parallel(size_t count, size_t threads, const std::function<void(size_t)>& work,
                          const std::function<void(size_t)>& deliver) {
  constexpr size_t kMostThreads = 256;
  threads = std::min({threads, count, kMostThreads});
  if (threads <= 1) {
    for (size_t i = 0; i < count; ++i) {
      work(i);
      deliver(i);
    }
    return;
  }
  boost::asio::thread_pool pool(threads);
  std::vector<std::future<void>> done;
  for (size_t i = 0; i < count; ++i) {
    std::packaged_task<void()> job([&work, i] { work(i); });
    done.push_back(job.get_future());
    boost::asio::post(pool, [its = std::move(job)]() mutable { its(); });
  }
  for (size_t i = 0; i < count; ++i) {
    done[i].get();
    deliver(i);
  }
}

}  // namespace timersim
