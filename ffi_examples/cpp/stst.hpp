// RAII and exceptions over the scheduler of stst.h. A continuation is a std::function.
#pragma once

#include <stst.h>

#include <deque>
#include <functional>
#include <memory>
#include <stdexcept>
#include <unordered_map>
#include <utility>
#include <vector>

namespace stst {

using Tokens = std::vector<stst_token>;

struct Error : std::runtime_error {
  Error(stst_status status, const char *message) : runtime_error(message), status(status) {}
  stst_status status;
};

// The run of a subgoal's clauses that some code belongs to.
struct Owner {
  stst_generator generator;
  stst_frame frame;
};

// Gets a subgoal's arguments, and inserts its answers.
using Clauses = std::function<void(Owner, const Tokens &)>;
// Gets the bindings of a call's variables. It may outlive its caller, so capture by value.
using Continuation = std::function<void(const Tokens &)>;

class Space {
 public:
  Space() {
    stst_space *opened;
    stst_status status = stst_open(nullptr, &opened);
    if (status < 0) throw Error(status, stst_status_text(status));
    space_.reset(opened);
  }

  // For the other calls of stst.h.
  stst_space *get() const { return space_.get(); }

  stst_status check(stst_status status) const {
    char text[STST_MESSAGE_SIZE];
    if (status < 0) throw Error(status, stst_message(get(), text, sizeof text));
    return status;
  }

  stst_table table(uint64_t name, uint32_t arity, uint32_t mode, Clauses clauses) {
    stst_table table;
    check(stst_new_table_entry(get(), name, arity, mode, &table));
    check(stst_set_word(get(), table, clauses_.size()));
    clauses_.push_back(std::move(clauses));
    return table;
  }

  void insert(Owner owner, const Tokens &bindings) {
    check(stst_insert_answer(get(), owner.frame, bindings.data(), bindings.size()));
  }

  // A call in a clause. The continuation gets each answer, now or later.
  void call(Owner owner, stst_table table, const Tokens &goal, Continuation next) {
    stst_cursor cursor = evaluate(table, goal);
    if (feed(cursor, next) != STST_WAIT) return;
    uint64_t word = words_++;
    suspended_.emplace(word, std::move(next));
    stst_status status = stst_suspend(get(), owner.generator, cursor, word, nullptr);
    if (status != STST_OK) suspended_.erase(word);
    check(status);
  }

  // All the answers of a goal. In a clause, the goal must not depend on that clause.
  std::vector<Tokens> query(stst_table table, const Tokens &goal) {
    std::vector<Tokens> answers;
    stst_cursor cursor = evaluate(table, goal);
    if (feed(cursor, [&](const Tokens &answer) { answers.push_back(answer); }) == STST_WAIT) {
      throw Error(STST_ERROR_INCOMPLETE, "a query depends on the clause that makes it");
    }
    return answers;
  }

 private:
  struct Close {
    void operator()(stst_space *space) const { stst_close(space); }
  };

  // Cuts a loop that an exception leaves. One that has ended is left alone.
  struct LoopGuard {
    stst_space *space;
    stst_generator generator;
    ~LoopGuard() { stst_cut(space, generator); }
  };

  stst_cursor evaluate(stst_table table, const Tokens &goal) {
    stst_call_info call;
    check(stst_call(get(), table, goal.data(), goal.size(), &call));
    if (call.role != STST_GENERATOR) return call.cursor;
    LoopGuard guard{get(), call.generator};
    for (;;) {
      stst_task task;
      check(stst_next_task(get(), call.generator, &task));
      if (task.kind == STST_RUN_CLAUSES) {
        Tokens subgoal;
        read(stst_get_subgoal, task.frame, subgoal);
        clauses_[task.word](Owner{task.generator, task.frame}, subgoal);
      } else if (task.kind == STST_RESUME) {
        feed(task.consumer, suspended_.at(task.word));
      } else if (task.kind == STST_DROP) {
        suspended_.erase(task.word);
      } else {
        return call.cursor;
      }
    }
  }

  stst_status feed(stst_cursor &cursor, const Continuation &next) {
    Tokens answer;
    stst_status status;
    while ((status = read(stst_next_answer, &cursor, answer)) == STST_OK) next(answer);
    return status;
  }

  // Makes a call that fills an array of tokens, and grows the array if it is too small.
  template <typename Fill, typename Source>
  stst_status read(Fill fill, Source source, Tokens &tokens) {
    stst_status status;
    do {
      size_t length = 0;
      status = fill(get(), source, tokens.data(), tokens.size(), &length);
      tokens.resize(length);
    } while (status == STST_ERROR_BUFFER);
    return check(status);
  }

  std::unique_ptr<stst_space, Close> space_;
  // Neither container moves its elements, which may be running when it grows.
  std::deque<Clauses> clauses_;
  std::unordered_map<uint64_t, Continuation> suspended_;
  uint64_t words_ = 0;
};

}  // namespace stst
