// gacc's runtime: load a bundle, make and explain choices, and take a relation's clauses.
//
// Statuses   A call that does not return GACC_OK has written no output but a length, and
//            gacc_error_message says why.
// Handles    Bundles, sessions, explanations and relations are numbers that are never used again.
//            One that is zero, freed or of another bundle is an error. Free them in any order.
// Lists      A list goes into your array of `capacity` items, and its length into `*length`, which
//            may be NULL. If it does not fit, the status is GACC_TOO_SMALL and only the length is set.
// Text       Text is UTF-8. It comes out as a list, with a final NUL that the length does not count.
// Pointers   NULL is an error, but for an array of no items. Any other pointer must be valid for the
//            call, and is not kept.
// Threads    Any thread may make any call. Those on one session take turns.
//
// Generated from the Rust source by cbindgen: `GACC_WRITE_HEADER=1 cargo test`.

#ifndef GACC_H
#define GACC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// The level that removes what unit propagation does.
#define GACC_LEVEL_UNIT 0

// The level that also removes each value whose assignment propagates to a conflict.
#define GACC_LEVEL_PROBE 1

// The level that leaves only the values that belong to some solution.
#define GACC_LEVEL_COMPLETE 2

// A flag of `gacc_relation_post`: only add the negation of `when` to each clause. That takes fewer
// clauses, and suits a literal that is assumed.
#define GACC_POST_GUARD 1

// A flag of `gacc_relation_post`: your own clauses make exactly one of a column's literals true.
#define GACC_POST_OWN_DOMAINS 2

// How a call ended. Those above 0 are answers, and those below are errors, which change nothing.
typedef enum gacc_status {
  // It is done.
  GACC_OK = 0,
  // The change was made, and the choices now contradict the constraints.
  GACC_CONFLICT = 1,
  // Search or probing reached the session's limit. Any change was made; see `gacc_session_resume`.
  GACC_INTERRUPTED = 2,
  // There is no solution, or nothing to explain.
  GACC_NONE = 3,
  // A pointer or a handle is null.
  GACC_NULL = -1,
  // A handle has been freed, or a variable is another bundle's.
  GACC_STALE = -2,
  // There is no such variable, value, relation or choice.
  GACC_NOT_FOUND = -3,
  // An argument is wrong in another way, or the bundle cannot do this.
  GACC_INVALID = -4,
  // The list or text does not fit.
  GACC_TOO_SMALL = -5,
  // The file cannot be read, or the bytes are not a sound bundle.
  GACC_BAD_BUNDLE = -6,
  // The session was already in conflict, so it has no domains and takes no choice.
  GACC_IN_CONFLICT = -7,
  // A bug in gacc. A session that met it can only be freed.
  GACC_INTERNAL = -8,
} gacc_status;

// A compiled model, or a library of named relations. It never changes.
typedef struct gacc_bundle {
  // 0 for none.
  uint64_t id;
} gacc_bundle;

// A variable of one bundle. It needs no freeing, and is good while the bundle, or a session or an
// explanation of it, is not freed.
typedef struct gacc_variable {
  // The bundle that declares it.
  struct gacc_bundle bundle;
  // Its place in declared order, from 0.
  uint32_t index;
} gacc_variable;

// A value, by its place among its variable's declared values, from 0.
typedef uint32_t gacc_value;

// Choices on a bundle, propagated as they are made.
typedef struct gacc_session {
  // 0 for none.
  uint64_t id;
} gacc_session;

// `variable=value`, or `variable!=value`.
typedef struct gacc_choice {
  // The variable that it is about.
  struct gacc_variable variable;
  // The value that it assigns or removes.
  gacc_value value;
  // 0 for `=`, and 1 for `!=`.
  uint32_t removes;
} gacc_choice;

// The choices and constraints behind a removal or a conflict. It does not change with its session.
typedef struct gacc_explanation {
  // 0 for none.
  uint64_t id;
} gacc_explanation;

// A compiled relation, ready to be posted into a SAT solver.
typedef struct gacc_relation {
  // 0 for none.
  uint64_t id;
} gacc_relation;

// Takes a clause's literals one by one and then 0, as `ipasir_add` does. It may call gacc, and must
// not throw or `longjmp`.
typedef void (*gacc_add)(void *solver, int32_t literal_or_zero);

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// Why this thread's latest status other than `GACC_OK` came about. The next one overwrites the text.
const char *gacc_error_message(void);

// The library's version, such as "0.1.0".
const char *gacc_version(void);

// Loads a bundle from memory, after checking its checksum and every index and size in it.
enum gacc_status gacc_bundle_load(const void *bytes, size_t size, struct gacc_bundle *bundle);

// As `gacc_bundle_load`, from a file.
enum gacc_status gacc_bundle_read(const char *path, struct gacc_bundle *bundle);

// Frees a bundle, or does nothing for the null handle. Its sessions, explanations and relations go on
// working, and so do its variables until the last of those sessions and explanations is freed.
enum gacc_status gacc_bundle_free(struct gacc_bundle bundle);

// Lists the variables, in declared order. A library has none.
enum gacc_status gacc_bundle_variables(struct gacc_bundle bundle,
                                       struct gacc_variable *variables,
                                       size_t capacity,
                                       size_t *length);

// Finds the variable with this name.
enum gacc_status gacc_bundle_variable(struct gacc_bundle bundle,
                                      const char *name,
                                      struct gacc_variable *variable);

// Gives a variable's name.
enum gacc_status gacc_variable_name(struct gacc_variable variable,
                                    char *text,
                                    size_t capacity,
                                    size_t *length);

// Gives the number of a variable's declared values.
enum gacc_status gacc_variable_size(struct gacc_variable variable, uint32_t *size);

// Finds the value that is written as `text`, such as "red" or "-3".
enum gacc_status gacc_value_find(struct gacc_variable variable, const char *text, gacc_value *value);

// Gives a value as text.
enum gacc_status gacc_value_text(struct gacc_variable variable,
                                 gacc_value value,
                                 char *text,
                                 size_t capacity,
                                 size_t *length);

// Gives a value as an integer. For a name, the status is `GACC_INVALID`.
enum gacc_status gacc_value_integer(struct gacc_variable variable, gacc_value value, int64_t *integer);

// Makes a session with no choices, at `GACC_LEVEL_UNIT`. It may be in conflict at once.
enum gacc_status gacc_session_new(struct gacc_bundle bundle, struct gacc_session *session);

// Makes a session with the same choices, level and limit, which then goes its own way.
enum gacc_status gacc_session_copy(struct gacc_session session, struct gacc_session *copy);

// Frees a session, or does nothing for the null handle.
enum gacc_status gacc_session_free(struct gacc_session session);

// Changes how hard the session works, now and for later choices, to one of the `GACC_LEVEL`s.
enum gacc_status gacc_session_set_level(struct gacc_session session, uint32_t level);

// Limits each later call's search, probing or explaining to about so many propagations, of some tens of
// nanoseconds each. 0 is no limit, which is the default.
enum gacc_status gacc_session_set_limit(struct gacc_session session, uint64_t propagations);

// Goes on removing values after a change gave `GACC_INTERRUPTED`. Until this succeeds, values that
// the level removes may be left. No work is lost, so it does in the end.
enum gacc_status gacc_session_resume(struct gacc_session session);

// Chooses `variable=value`. If that gives `GACC_CONFLICT`, the choice stays until it is undone.
enum gacc_status gacc_session_assign(struct gacc_session session,
                                     struct gacc_variable variable,
                                     gacc_value value);

// Chooses `variable!=value`, and is otherwise as `gacc_session_assign`.
enum gacc_status gacc_session_remove(struct gacc_session session,
                                     struct gacc_variable variable,
                                     gacc_value value);

// Undoes the latest `count` choices. The status is `GACC_CONFLICT` if a conflict remains.
enum gacc_status gacc_session_undo(struct gacc_session session, size_t count);

// Undoes one choice, however early and however often it was made, and keeps the others. The status
// is `GACC_CONFLICT` if a conflict remains.
enum gacc_status gacc_session_retract(struct gacc_session session, struct gacc_choice choice);

// Lists the choices that stand, in order.
enum gacc_status gacc_session_choices(struct gacc_session session,
                                      struct gacc_choice *choices,
                                      size_t capacity,
                                      size_t *length);

// Tells whether the choices have been found to contradict the constraints.
enum gacc_status gacc_session_in_conflict(struct gacc_session session, bool *in_conflict);

// Lists the values that a variable has left, in declared order. A range of over a million values
// has only bounds.
enum gacc_status gacc_session_domain(struct gacc_session session,
                                     struct gacc_variable variable,
                                     gacc_value *values,
                                     size_t capacity,
                                     size_t *length);

// Gives the least and greatest integer that a variable has left: the numbers, not their places.
enum gacc_status gacc_session_bounds(struct gacc_session session,
                                     struct gacc_variable variable,
                                     int64_t *least,
                                     int64_t *greatest);

// Finds a solution that agrees with the choices, and lists a value for each variable. The status is
// `GACC_NONE` if there is none. After `GACC_INTERRUPTED`, the next call goes on from there.
enum gacc_status gacc_session_solve(struct gacc_session session,
                                    gacc_value *values,
                                    size_t capacity,
                                    size_t *length);

// Explains why a value is gone. The status is `GACC_NONE` if it is not.
enum gacc_status gacc_session_why_removed(struct gacc_session session,
                                          struct gacc_variable variable,
                                          gacc_value value,
                                          struct gacc_explanation *explanation);

// Explains why the session is in conflict. The status is `GACC_NONE` if it is not.
enum gacc_status gacc_session_why_conflict(struct gacc_session session, struct gacc_explanation *explanation);

// Frees an explanation, or does nothing for the null handle.
enum gacc_status gacc_explanation_free(struct gacc_explanation explanation);

// Lists choices that cause it, in the order made. None can be left out, unless the session's limit
// cut the work short.
enum gacc_status gacc_explanation_choices(struct gacc_explanation explanation,
                                          struct gacc_choice *choices,
                                          size_t capacity,
                                          size_t *length);

// Gives the number of constraints that it names. Together they suffice for it.
enum gacc_status gacc_explanation_constraints(struct gacc_explanation explanation, size_t *count);

// Gives one of those constraints, from 0, by name or as `file:line`.
enum gacc_status gacc_explanation_constraint(struct gacc_explanation explanation,
                                             size_t index,
                                             char *text,
                                             size_t capacity,
                                             size_t *length);

// Gives what a value costs: 0 unless the model's `[costs]` say otherwise.
enum gacc_status gacc_value_cost(struct gacc_variable variable, gacc_value value, int64_t *cost);

// Gives the number of solutions that agree with the choices, in decimal.
//
// This and the next four need a bundle that was compiled with `--countable`, and do not search.
enum gacc_status gacc_session_count(struct gacc_session session, char *text, size_t capacity, size_t *length);

// Gives the number of those solutions that have `variable=value`, in decimal. The first call after a
// change counts for all values at once.
enum gacc_status gacc_session_value_count(struct gacc_session session,
                                          struct gacc_variable variable,
                                          gacc_value value,
                                          char *text,
                                          size_t capacity,
                                          size_t *length);

// Draws `count` of those solutions, each uniformly, and lists their values, one solution after another.
// One seed always gives the same. The status is `GACC_NONE` if there is no solution.
enum gacc_status gacc_session_samples(struct gacc_session session,
                                      uint64_t seed,
                                      size_t count,
                                      gacc_value *values,
                                      size_t capacity,
                                      size_t *length);

// Finds the cheapest of those solutions under the model's `[costs]`, and lists a value for each
// variable. The status is `GACC_NONE` if there is no solution.
enum gacc_status gacc_session_cheapest(struct gacc_session session,
                                       int64_t *cost,
                                       gacc_value *values,
                                       size_t capacity,
                                       size_t *length);

// Gives the least cost of those solutions that have `variable=value`, or `GACC_NONE` if none has. The
// first call after a change prices all values at once.
enum gacc_status gacc_session_least_cost(struct gacc_session session,
                                         struct gacc_variable variable,
                                         gacc_value value,
                                         int64_t *cost);

// Lists a smallest set of choices to give up, among the session's and `more`, so that the rest have a
// solution. Those in `keep` must hold, whether they were made or not, or else the status is `GACC_NONE`.
//
// It works on any bundle. The session may be in conflict, and does not change.
enum gacc_status gacc_session_repair(struct gacc_session session,
                                     const struct gacc_choice *more,
                                     size_t more_count,
                                     const struct gacc_choice *keep,
                                     size_t keep_count,
                                     struct gacc_choice *choices,
                                     size_t capacity,
                                     size_t *length);

// Takes the relation that a library offers under `name`.
enum gacc_status gacc_relation_new(struct gacc_bundle library,
                                   const char *name,
                                   struct gacc_relation *relation);

// Frees a relation, or does nothing for the null handle.
enum gacc_status gacc_relation_free(struct gacc_relation relation);

// Lists the number of values of each column.
enum gacc_status gacc_relation_columns(struct gacc_relation relation,
                                       uint32_t *sizes,
                                       size_t capacity,
                                       size_t *length);

// Gives a column's value as text. Both count from 0.
enum gacc_status gacc_relation_value(struct gacc_relation relation,
                                     size_t column,
                                     gacc_value value,
                                     char *text,
                                     size_t capacity,
                                     size_t *length);

// Gives how strongly its clauses propagate: "gac", "gac-by-probing", "bounds" or "partial".
enum gacc_status gacc_relation_strength(struct gacc_relation relation,
                                        char *text,
                                        size_t capacity,
                                        size_t *length);

// Sends the relation's clauses to `add`, with `solver`, which may be NULL. After an error it has sent none.
//
// `literals` go column by column: for two values, one that is true for the second; otherwise one for
// each value, in order. They may be negated or repeated.
//
// Unless `when` is 0, the relation is required only where that literal is true, and a GAC relation
// makes it false once no tuple is left. `flags` is 0, or `GACC_POST` flags joined by `|`.
//
// `*last_variable` is the greatest variable in use. Hidden variables follow it, and raise it.
enum gacc_status gacc_relation_post(struct gacc_relation relation,
                                    const int32_t *literals,
                                    size_t count,
                                    int32_t when,
                                    uint32_t flags,
                                    int32_t *last_variable,
                                    gacc_add add,
                                    void *solver);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* GACC_H */
