// Gives C names to the parts of CaDiCaL 1.9.5 that we call, and forwards its callbacks to Rust.
//
// It reads and writes some of that version's private state, which is why Cargo.toml pins the crate.

#include "internal.hpp"

// The solver's friend is CaDiCaL's command line, which the library leaves out.
namespace CaDiCaL {
class App {
public:
  static Internal &inside(Solver &solver) { return *solver.internal; }
};
} // namespace CaDiCaL

namespace bridge {

// The same fields, in the same order, as `Callbacks` in callbacks.rs.
struct Callbacks {
  void *state;
  bool (*should_stop)(void *);
  bool (*wants_learnt)(void *, int);
  void (*learnt)(void *, int);
  void (*assigned)(void *, int, bool);
  void (*level_opened)(void *);
  void (*backtracked)(void *, size_t);
  bool (*accepts)(void *);
  int (*decide)(void *);
  int (*propagate)(void *);
  int (*reason)(void *, int);
  bool (*has_clause)(void *);
  int (*clause)(void *);
};

struct Handle final : CaDiCaL::Terminator, CaDiCaL::Learner, CaDiCaL::ExternalPropagator {
  Callbacks to;
  CaDiCaL::Solver solver;
  CaDiCaL::Internal &inside = CaDiCaL::App::inside(solver);
  // CaDiCaL reports no assignment that ends in a conflict, not even the decision. If this is set,
  // it is made to, before it goes back.
  bool tells_all = false;
  // Clauses up to this number were there before the solver last asked whether to stop.
  uint64_t last_clause = 0;
  int64_t conflicts = 0;

  // CaDiCaL would keep a propagator's clauses for ever, and crawl under them. They can be deduced
  // again, so they are made to count as learnt, and those that go unused are forgotten.
  void demote_new_clauses() {
    for (auto it = inside.clauses.rbegin(); it != inside.clauses.rend(); ++it) {
      CaDiCaL::Clause &clause = **it;
      if (clause.id <= last_clause)
        break;
      if (clause.redundant || clause.garbage)
        continue;
      clause.redundant = true;
      clause.keep = clause.size == 2;
      inside.stats.current.redundant++;
      inside.stats.current.irredundant--;
      inside.stats.irrlits -= clause.size;
    }
    last_clause = inside.clause_id;
  }

  // This comes before each decision, restart and clearing out of clauses.
  bool terminate() override {
    demote_new_clauses();
    return to.should_stop(to.state);
  }

  bool learning(int size) override {
    // CaDiCaL paces its restarts by conflicts, but does not count those that a propagator finds.
    conflicts = inside.stats.conflicts = std::max(inside.stats.conflicts, conflicts + 1);
    if (tells_all)
      inside.notify_assignments();
    return to.wants_learnt(to.state, size);
  }

  void learn(int literal) override { to.learnt(to.state, literal); }
  void notify_assignment(int literal, bool is_fixed) override {
    to.assigned(to.state, literal, is_fixed);
  }
  void notify_new_decision_level() override { to.level_opened(to.state); }
  void notify_backtrack(size_t level) override { to.backtracked(to.state, level); }
  bool cb_check_found_model(const std::vector<int> &) override { return to.accepts(to.state); }
  int cb_decide() override { return to.decide(to.state); }
  int cb_propagate() override { return to.propagate(to.state); }
  int cb_add_reason_clause_lit(int literal) override { return to.reason(to.state, literal); }
  bool cb_has_external_clause() override { return to.has_clause(to.state); }
  int cb_add_external_clause_lit() override { return to.clause(to.state); }
};

extern "C" {

Handle *essence_new(Callbacks callbacks) {
  Handle *h = new Handle;
  h->to = callbacks;
  h->solver.connect_terminator(h);
  h->solver.connect_learner(h);
  return h;
}

int essence_solve(Handle *h) {
  h->last_clause = h->inside.clause_id;
  int answer = h->solver.solve();
  h->demote_new_clauses();
  return answer;
}

void essence_connect(Handle *h) { h->solver.connect_external_propagator(h); }
void essence_tell_all(Handle *h) { h->tells_all = true; }
void essence_allow_restarts(Handle *h, bool on) { h->inside.opts.restart = on; }
int64_t essence_decisions(Handle *h) { return h->inside.stats.decisions; }
void essence_delete(Handle *h) { delete h; }
bool essence_configure(Handle *h, const char *name) { return h->solver.configure(name); }
bool essence_set(Handle *h, const char *name, int value) { return h->solver.set(name, value); }
void essence_limit_conflicts(Handle *h, int most) { h->solver.limit("conflicts", most); }
void essence_limit_decisions(Handle *h, int most) { h->solver.limit("decisions", most); }
void essence_reserve(Handle *h, int variables) { h->solver.reserve(variables); }
void essence_add(Handle *h, int literal) { h->solver.add(literal); }
void essence_assume(Handle *h, int literal) { h->solver.assume(literal); }
int essence_value(Handle *h, int variable) { return h->solver.val(variable); }
bool essence_failed(Handle *h, int literal) { return h->solver.failed(literal); }
void essence_phase(Handle *h, int literal) { h->solver.phase(literal); }
void essence_unphase(Handle *h, int literal) { h->solver.unphase(literal); }
void essence_observe(Handle *h, int variable) { h->solver.add_observed_var(variable); }
}

} // namespace bridge
