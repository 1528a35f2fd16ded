#include "index_lock.hpp"

#include <pthread.h>

#include <memory>
#include <set>

namespace setjoin::python {

struct index_lock::registry {
  std::shared_mutex changes;
  std::mutex members_mutex;
  std::set<index_lock*> members;

  registry() {
    ::pthread_atfork([] { all().close(); }, [] { all().open(); }, [] { all().renew(); });
  }

  void close() {
    changes.lock();
    members_mutex.lock();
  }

  void open() {
    members_mutex.unlock();
    changes.unlock();
  }

  /// The threads that held a lock, or waited for one, do not exist in the child.
  void renew() {
    std::construct_at(&changes);
    std::construct_at(&members_mutex);
    for (index_lock* each : members) std::construct_at(&each->mutex_);
  }
};

/// It is never destroyed, since an index may outlive the static objects.
index_lock::registry& index_lock::all() {
  static auto* const only = new registry;
  return *only;
}

index_lock::index_lock() {
  const std::lock_guard lock(all().members_mutex);
  all().members.insert(this);
}

index_lock::~index_lock() {
  const std::lock_guard lock(all().members_mutex);
  all().members.erase(this);
}

std::shared_lock<std::shared_mutex> index_lock::changing() { return std::shared_lock(all().changes); }

}  // namespace setjoin::python
