// Gives C names to the parts of CaDiCaL 1.9.5 that we call, and forwards its callbacks to Rust.
//
// The `cadical` crate builds the library but does not say where its header is, so the signatures
// are declared here. They hold for that version only, which is why Cargo.toml pins the crate.

#include <stddef.h>

namespace CaDiCaL {
class Terminator;
class Learner;
class ExternalPropagator;

struct Internal {
  void notify_assignments();
};

class Solver {
public:
  // The real class starts so, and goes on with two more pointers and a few flags.
  alignas(16) bool flags[2];
  int state;
  Internal *internal;
  char rest[240];

  Solver();
  ~Solver();
  bool configure(const char *);
  bool set(const char *, int);
  bool limit(const char *, int);
  void reserve(int);
  void add(int);
  void assume(int);
  int solve();
  int val(int);
  bool failed(int);
  void phase(int);
  void unphase(int);
  void add_observed_var(int);
  void connect_terminator(Terminator *);
  void connect_learner(Learner *);
  void connect_external_propagator(ExternalPropagator *);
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

// Each of these three has the fields and virtual functions of one of CaDiCaL's interfaces, in order.
struct Terminator {
  const Callbacks *to;
  virtual ~Terminator() {}
  virtual bool should_stop() { return to->should_stop(to->state); }
};

struct Learner {
  const Callbacks *to;
  // CaDiCaL reports no assignment that ends in a conflict, not even the decision. If this is set,
  // it is made to, before it goes back.
  CaDiCaL::Internal *telling_all = nullptr;
  virtual ~Learner() {}
  virtual bool wants_learnt(int size) {
    if (telling_all)
      telling_all->notify_assignments();
    return to->wants_learnt(to->state, size);
  }
  virtual void learnt(int literal) { to->learnt(to->state, literal); }
};

struct Propagator {
  bool is_lazy = false;
  const Callbacks *to;
  virtual ~Propagator() {}
  virtual void assigned(int literal, bool is_fixed) { to->assigned(to->state, literal, is_fixed); }
  virtual void level_opened() { to->level_opened(to->state); }
  virtual void backtracked(size_t level) { to->backtracked(to->state, level); }
  virtual bool accepts(const void *) { return to->accepts(to->state); }
  virtual int decide() { return to->decide(to->state); }
  virtual int propagate() { return to->propagate(to->state); }
  virtual int reason(int literal) { return to->reason(to->state, literal); }
  virtual bool has_clause() { return to->has_clause(to->state); }
  virtual int clause() { return to->clause(to->state); }
};

struct Handle {
  Callbacks callbacks;
  Terminator terminator;
  Learner learner;
  Propagator propagator;
  CaDiCaL::Solver solver;
};

extern "C" {

Handle *essence_new(Callbacks callbacks) {
  Handle *h = new Handle;
  h->callbacks = callbacks;
  h->terminator.to = h->learner.to = h->propagator.to = &h->callbacks;
  h->solver.connect_terminator(reinterpret_cast<CaDiCaL::Terminator *>(&h->terminator));
  h->solver.connect_learner(reinterpret_cast<CaDiCaL::Learner *>(&h->learner));
  return h;
}

void essence_connect(Handle *h) {
  auto *propagator = reinterpret_cast<CaDiCaL::ExternalPropagator *>(&h->propagator);
  h->solver.connect_external_propagator(propagator);
}

void essence_tell_all(Handle *h) { h->learner.telling_all = h->solver.internal; }
void essence_delete(Handle *h) { delete h; }
bool essence_configure(Handle *h, const char *name) { return h->solver.configure(name); }
bool essence_set(Handle *h, const char *name, int value) { return h->solver.set(name, value); }
void essence_limit_conflicts(Handle *h, int most) { h->solver.limit("conflicts", most); }
void essence_reserve(Handle *h, int variables) { h->solver.reserve(variables); }
void essence_add(Handle *h, int literal) { h->solver.add(literal); }
void essence_assume(Handle *h, int literal) { h->solver.assume(literal); }
int essence_solve(Handle *h) { return h->solver.solve(); }
int essence_value(Handle *h, int variable) { return h->solver.val(variable); }
bool essence_failed(Handle *h, int literal) { return h->solver.failed(literal); }
void essence_phase(Handle *h, int literal) { h->solver.phase(literal); }
void essence_unphase(Handle *h, int literal) { h->solver.unphase(literal); }
void essence_observe(Handle *h, int variable) { h->solver.add_observed_var(variable); }
}

} // namespace bridge
