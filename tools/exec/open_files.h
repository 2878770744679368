// What a program's descriptors stand for. Each is looked up in /proc once, and forgotten when it is
// closed.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <unordered_map>

#include "tools/exec/real/procfs.h"
#include "tools/exec/real/tcp.h"

namespace timersim::exec {

struct Thread;

struct OpenFile {
  enum class Kind : uint8_t {
    stored,      // On a disk or the like, so that reading and writing never wait.
    bottomless,  // /dev/null and /dev/zero.
    random,      // /dev/random and /dev/urandom.
    pipe,        // Named or not.
    socket,      //
    pty_master,  //
    pty_slave,   //
    epoll,       //
    other,       //
  };

  Kind kind;
  FileId id;
  std::string name;  // A path, or a word such as "pipe:[1234]".
  // The tracer's copy of an epoll set. That of any other file would keep its peer from seeing it
  // closed.
  std::shared_ptr<OwnFile> copy;
  std::optional<bool> is_connected_within;  // Of a socket, once it has a peer.
  mutable int port = 0;  // Of a socket, once it is known to have one, or -1 if it never will.
  bool may_be_tcp = true;
  std::optional<Connection> connection;  // Of a TCP socket, once it has been written to.
  std::string text;                      // Of a file in /proc that is being read.

  bool is_pty() const { return kind == Kind::pty_master || kind == Kind::pty_slave; }
};

// Threads that share their descriptors share one of these.
using OpenFiles = std::unordered_map<int, OpenFile>;

// Null if it is not open.
OpenFile* file_at(const Thread& thread, int descriptor);

// The file that the thread would reach by this path from a folder's descriptor, or from AT_FDCWD.
// An empty path is the descriptor's own file.
std::optional<FileId> find_file(const Thread& thread, int folder, const std::string& path,
                                bool follows_link = true);

}  // namespace timersim::exec
