// Null, stale and wrong arguments are errors that change nothing. It runs in the fixtures' folder.

#include "expect.h"

#include <string.h>

static char text[64];
static size_t length;
static gacc_value values[16];

static void count_literal(void *count, int32_t literal) {
    (void)literal;
    ++*(int *)count;
}

static void loading(void) {
    static char bytes[1 << 16];
    FILE *file = fopen("v1/car.gacb", "rb");
    EXPECT(file);
    const size_t size = fread(bytes, 1, sizeof bytes, file);
    fclose(file);

    gacc_bundle bundle = {0};
    EXPECT(gacc_bundle_load(NULL, size, &bundle) == GACC_NULL);
    EXPECT(gacc_bundle_load(bytes, size, NULL) == GACC_NULL);
    EXPECT(gacc_bundle_load(bytes, (size_t)-1, &bundle) == GACC_INVALID);
    EXPECT(gacc_bundle_read(NULL, &bundle) == GACC_NULL);
    EXPECT(gacc_bundle_read("missing", &bundle) == GACC_BAD_BUNDLE && strstr(gacc_error_message(), "missing: "));
    EXPECT(gacc_bundle_read("car.toml", &bundle) == GACC_BAD_BUNDLE);
    for (size_t at = 0; at < size; at++) {
        EXPECT(gacc_bundle_load(bytes, at, &bundle) == GACC_BAD_BUNDLE);
        bytes[at] ^= 64;
        EXPECT(gacc_bundle_load(bytes, size, &bundle) == GACC_BAD_BUNDLE);
        bytes[at] ^= 64;
    }
    EXPECT(bundle.id == 0);
    OK(gacc_bundle_load(bytes, size, &bundle));
    OK(gacc_bundle_free(bundle));
}

// Every call that takes these handles gives `status`.
static void refuse(gacc_status status, gacc_bundle bundle, gacc_session session, gacc_explanation why,
                   gacc_relation relation) {
    gacc_variable variable = {bundle, 0};
    gacc_choice choice = {variable, 0, 0};
    int32_t last = 1;
    int64_t number;
    bool truth;
    const gacc_status statuses[] = {
        gacc_bundle_variables(bundle, NULL, 0, &length),
        gacc_bundle_variable(bundle, "body", &variable),
        gacc_variable_name(variable, text, sizeof text, NULL),
        gacc_variable_size(variable, values),
        gacc_value_find(variable, "cabrio", values),
        gacc_value_text(variable, 0, text, sizeof text, NULL),
        gacc_value_integer(variable, 0, &number),
        gacc_session_new(bundle, &session),
        gacc_session_copy(session, &session),
        gacc_session_set_level(session, GACC_LEVEL_PROBE),
        gacc_session_set_limit(session, 1),
        gacc_session_resume(session),
        gacc_session_assign(session, variable, 0),
        gacc_session_remove(session, variable, 0),
        gacc_session_undo(session, 0),
        gacc_session_retract(session, choice),
        gacc_session_choices(session, NULL, 0, &length),
        gacc_session_in_conflict(session, &truth),
        gacc_session_domain(session, variable, values, 16, NULL),
        gacc_session_bounds(session, variable, &number, &number),
        gacc_session_solve(session, values, 16, NULL),
        gacc_session_why_removed(session, variable, 0, &why),
        gacc_session_why_conflict(session, &why),
        gacc_value_cost(variable, 0, &number),
        gacc_session_count(session, text, sizeof text, NULL),
        gacc_session_value_count(session, variable, 0, text, sizeof text, NULL),
        gacc_session_samples(session, 0, 1, values, 16, NULL),
        gacc_session_cheapest(session, &number, values, 16, NULL),
        gacc_session_least_cost(session, variable, 0, &number),
        gacc_session_repair(session, NULL, 0, NULL, 0, &choice, 1, NULL),
        gacc_explanation_choices(why, NULL, 0, &length),
        gacc_explanation_constraints(why, &length),
        gacc_explanation_constraint(why, 0, text, sizeof text, NULL),
        gacc_relation_new(bundle, "and", &relation),
        gacc_relation_columns(relation, values, 16, NULL),
        gacc_relation_value(relation, 0, 0, text, sizeof text, NULL),
        gacc_relation_strength(relation, text, sizeof text, NULL),
        gacc_relation_post(relation, &last, 1, 0, 0, &last, count_literal, NULL),
    };
    for (size_t i = 0; i < sizeof statuses / sizeof *statuses; i++) EXPECT(statuses[i] == status);
    const gacc_status freed = status == GACC_NULL ? GACC_OK : status;
    EXPECT(gacc_bundle_free(bundle) == freed && gacc_session_free(session) == freed);
    EXPECT(gacc_explanation_free(why) == freed && gacc_relation_free(relation) == freed);
}

static void choosing(gacc_bundle car, gacc_session session) {
    gacc_variable body, doors, foreign;
    gacc_bundle twin;
    int64_t number;
    OK(gacc_bundle_variable(car, "body", &body));
    OK(gacc_bundle_variable(car, "doors", &doors));
    OK(gacc_bundle_read("v1/car.gacb", &twin));
    OK(gacc_bundle_variable(twin, "body", &foreign));
    EXPECT(gacc_session_assign(session, foreign, 0) == GACC_STALE);
    OK(gacc_bundle_free(twin));

    EXPECT(gacc_bundle_variable(car, NULL, &body) == GACC_NULL);
    EXPECT(gacc_bundle_variable(car, "body", NULL) == GACC_NULL);
    EXPECT(gacc_bundle_variable(car, "\xff", &body) == GACC_INVALID);
    EXPECT(gacc_bundle_variable(car, "wings", &body) == GACC_NOT_FOUND);
    EXPECT(!strcmp(gacc_error_message(), "there is no variable `wings`"));
    EXPECT(gacc_value_find(doors, "6", values) == GACC_NOT_FOUND);
    EXPECT(gacc_value_text(doors, 4, text, sizeof text, NULL) == GACC_NOT_FOUND);
    EXPECT(gacc_value_integer(body, 0, &number) == GACC_INVALID);
    EXPECT(gacc_session_bounds(session, body, &number, &number) == GACC_INVALID);
    EXPECT(gacc_session_new(car, NULL) == GACC_NULL);
    EXPECT(gacc_session_set_level(session, 3) == GACC_INVALID);
    EXPECT(gacc_session_assign(session, (gacc_variable){{0}, 0}, 0) == GACC_NULL);
    EXPECT(gacc_session_assign(session, (gacc_variable){car, 7}, 0) == GACC_NOT_FOUND);
    EXPECT(gacc_session_assign(session, body, 4) == GACC_NOT_FOUND);
    EXPECT(gacc_session_retract(session, (gacc_choice){body, 0, 0}) == GACC_NOT_FOUND);
    EXPECT(gacc_session_count(session, text, sizeof text, NULL) == GACC_INVALID);
    EXPECT(!strcmp(gacc_error_message(), "this needs a bundle that was compiled as countable"));
    EXPECT(gacc_session_samples(session, 0, SIZE_MAX, values, 16, NULL) == GACC_TOO_SMALL);
    EXPECT(gacc_session_repair(session, NULL, 1, NULL, 0, NULL, 0, NULL) == GACC_NULL);
    EXPECT(gacc_session_undo(session, 1) == GACC_INVALID);
    EXPECT(gacc_session_domain(session, body, NULL, 4, &length) == GACC_NULL);
    EXPECT(gacc_session_domain(session, body, values, 3, &length) == GACC_TOO_SMALL && length == 4);

    strcpy(text, "as it was");
    EXPECT(gacc_variable_name(body, text, 4, &length) == GACC_TOO_SMALL && length == 4);
    EXPECT(!strcmp(text, "as it was"));
    EXPECT(gacc_variable_name(body, text, 5, &length) == GACC_OK && length == 4 && !strcmp(text, "body"));

    OK(gacc_session_assign(session, body, 3));
    EXPECT(gacc_session_assign(session, doors, 3) == GACC_CONFLICT);
    EXPECT(gacc_session_assign(session, doors, 0) == GACC_IN_CONFLICT);
    EXPECT(gacc_session_domain(session, body, values, 16, NULL) == GACC_IN_CONFLICT);
}

static void wide_variables(void) {
    gacc_bundle workshop;
    gacc_session session;
    gacc_variable chairs, tables, spent;
    int64_t least, greatest;
    OK(gacc_bundle_read("v2/workshop.gacb", &workshop));
    OK(gacc_session_new(workshop, &session));
    OK(gacc_bundle_variable(workshop, "chairs", &chairs));
    OK(gacc_bundle_variable(workshop, "tables", &tables));
    OK(gacc_bundle_variable(workshop, "spent", &spent));
    OK(gacc_session_assign(session, chairs, 8));
    OK(gacc_session_assign(session, tables, 2));
    EXPECT(gacc_session_domain(session, spent, values, 16, NULL) == GACC_INVALID);
    OK(gacc_session_bounds(session, spent, &least, &greatest));
    EXPECT(least == 8 * 2150 + 2 * 6400 && greatest == least);
    OK(gacc_session_solve(session, values, 16, NULL));
    EXPECT(gacc_value_integer(spent, values[spent.index], &greatest) == GACC_OK && greatest == least);
    OK(gacc_session_free(session));
    OK(gacc_bundle_free(workshop));
}

static void variables_outlive_their_bundle(void) {
    gacc_bundle car;
    gacc_session session, copy;
    gacc_variable body, doors;
    gacc_explanation why;
    gacc_choice cause;
    int64_t number;
    OK(gacc_bundle_read("v1/car.gacb", &car));
    OK(gacc_bundle_variable(car, "body", &body));
    OK(gacc_bundle_variable(car, "doors", &doors));
    OK(gacc_session_new(car, &session));
    OK(gacc_bundle_free(car));
    EXPECT(gacc_bundle_free(car) == GACC_STALE && gacc_session_new(car, &copy) == GACC_STALE);
    OK(gacc_session_copy(session, &copy));
    OK(gacc_session_free(session));

    OK(gacc_value_find(body, "cabrio", values));
    OK(gacc_session_assign(copy, body, values[0]));
    OK(gacc_session_domain(copy, doors, values, 16, NULL));
    EXPECT(gacc_value_text(doors, values[0], text, sizeof text, NULL) == GACC_OK && !strcmp(text, "2"));
    EXPECT(gacc_value_integer(doors, values[0], &number) == GACC_OK && number == 2);
    EXPECT(gacc_value_cost(doors, values[0], &number) == GACC_OK && number == 0);
    EXPECT(gacc_variable_size(doors, values) == GACC_OK && values[0] == 4);

    OK(gacc_session_why_removed(copy, doors, 3, &why));
    OK(gacc_session_free(copy));
    OK(gacc_explanation_choices(why, &cause, 1, NULL));
    EXPECT(gacc_variable_name(cause.variable, text, sizeof text, NULL) == GACC_OK && !strcmp(text, "body"));
    OK(gacc_explanation_free(why));
    EXPECT(gacc_variable_name(body, text, sizeof text, NULL) == GACC_STALE);
}

static void limited_probing(gacc_bundle car) {
    gacc_session session;
    gacc_status status;
    OK(gacc_session_new(car, &session));
    OK(gacc_session_set_limit(session, 1));
    EXPECT(gacc_session_set_level(session, GACC_LEVEL_PROBE) == GACC_INTERRUPTED);
    do status = gacc_session_resume(session);
    while (status == GACC_INTERRUPTED);
    OK(status);
    OK(gacc_session_free(session));
}

static void posting(gacc_bundle library, gacc_relation and) {
    gacc_session session;
    gacc_relation week;
    int sent = 0;
    int32_t last = 3, good[] = {1, 2, 3}, bad[][3] = {{1, 0, 3}, {1, 2, -4}, {INT32_MIN, 2, 3}}, days[21];
    EXPECT(gacc_session_new(library, &session) == GACC_INVALID);
    EXPECT(gacc_relation_new(library, "nand", &week) == GACC_NOT_FOUND);
    EXPECT(gacc_relation_value(and, 3, 0, text, sizeof text, NULL) == GACC_NOT_FOUND);
    for (int i = 0; i < 3; i++)
        EXPECT(gacc_relation_post(and, bad[i], 3, 0, 0, &last, count_literal, &sent) == GACC_INVALID);
    EXPECT(gacc_relation_post(and, good, 2, 0, 0, &last, count_literal, &sent) == GACC_INVALID);
    EXPECT(gacc_relation_post(and, good, 3, 4, 0, &last, count_literal, &sent) == GACC_INVALID);
    EXPECT(gacc_relation_post(and, good, 3, 0, 4, &last, count_literal, &sent) == GACC_INVALID);
    EXPECT(gacc_relation_post(and, NULL, 3, 0, 0, &last, count_literal, &sent) == GACC_NULL);
    EXPECT(gacc_relation_post(and, good, 3, 0, 0, NULL, count_literal, &sent) == GACC_NULL);
    EXPECT(gacc_relation_post(and, good, 3, 0, 0, &last, NULL, &sent) == GACC_NULL);
    EXPECT(sent == 0 && last == 3);

    // This one has hidden variables, and there is no room for them.
    OK(gacc_relation_new(library, "two_days_off", &week));
    for (int i = 0; i < 21; i++) days[i] = i + 1;
    last = INT32_MAX;
    EXPECT(gacc_relation_post(week, days, 21, 22, 0, &last, count_literal, &sent) == GACC_INVALID);
    EXPECT(sent == 0 && last == INT32_MAX);
    OK(gacc_relation_free(week));
}

int main(void) {
    gacc_bundle car, library;
    gacc_session session;
    gacc_explanation why;
    gacc_relation and;
    loading();
    wide_variables();
    variables_outlive_their_bundle();
    OK(gacc_bundle_read("v1/car.gacb", &car));
    OK(gacc_bundle_read("v1/library.gacb", &library));
    OK(gacc_session_new(car, &session));
    OK(gacc_relation_new(library, "and", &and));
    choosing(car, session);
    limited_probing(car);
    posting(library, and);
    OK(gacc_session_why_conflict(session, &why));
    EXPECT(gacc_explanation_constraint(why, 1, text, sizeof text, NULL) == GACC_NOT_FOUND);

    refuse(GACC_NULL, (gacc_bundle){0}, (gacc_session){0}, (gacc_explanation){0}, (gacc_relation){0});
    // Live handles, each of another kind.
    refuse(GACC_STALE, (gacc_bundle){session.id}, (gacc_session){why.id}, (gacc_explanation){and.id},
           (gacc_relation){car.id});
    OK(gacc_bundle_free(car));
    OK(gacc_session_free(session));
    OK(gacc_explanation_free(why));
    OK(gacc_relation_free(and));
    refuse(GACC_STALE, car, session, why, and);
    OK(gacc_bundle_free(library));
    return 0;
}
