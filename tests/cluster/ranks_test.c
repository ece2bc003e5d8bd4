/* Runs under mpirun on any number of ranks, or alone. Check does not fork here, since MPI forbids it, and
 * each verdict is agreed before it is asserted, so that no rank is left in a collective. */
#include "campaign/mock.h"
#include "cluster/exchange.h"
#include "cluster/transport.h"

#include <check.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

static seep_cluster *cluster;
static uint32_t rank, ranks, last;
static seep_context context;

#define ASSERT_ALL(condition)                                                            \
    ck_assert_msg(seep_transport_least(cluster, (condition) != 0), "%s: %s", #condition, \
                  context.error.message)

static void reset(void)
{
    seep_context_init(&context);
}

static void use_pieces_of(size_t bytes)
{
    if (cluster)
        cluster->piece_bytes = bytes;
}

static void pause_for(long milliseconds)
{
    nanosleep(&(struct timespec){.tv_nsec = milliseconds * 1000000}, NULL);
}

START_TEST(all_get_the_first_failure)
{
    ASSERT_ALL(seep_cluster_agree(cluster, SEEP_OK, NULL) == SEEP_OK);
    char expected[32];
    const seep_status mine =
        rank < ranks / 2 ? SEEP_OK : seep_fail(&context, SEEP_ERROR_LIMIT, "rank %u", rank);
    const seep_error own = context.error;
    snprintf(expected, sizeof expected, "rank %u", ranks / 2);
    ASSERT_ALL(seep_cluster_agree(cluster, mine, &context.error) == SEEP_ERROR_LIMIT);
    ASSERT_ALL(strcmp(context.error.message, expected) == 0);

    context.error = own;
    snprintf(expected, sizeof expected, "rank %u", last);
    ASSERT_ALL(seep_cluster_agree_first(&context, cluster, mine, -(int64_t)rank) == SEEP_ERROR_LIMIT);
    ASSERT_ALL(strcmp(context.error.message, expected) == 0);
}
END_TEST

START_TEST(broadcasts_in_pieces)
{
    seep_buffer expected = {.context = &context}, got = expected;
    for (int i = 0; i < 5000; i++)
        seep_buffer_print(&expected, "%d,", i);
    seep_buffer_print(&got, "%s", rank == 0 ? expected.data : "stale");
    use_pieces_of(4099);
    ASSERT_ALL(seep_cluster_broadcast(&context, cluster, &got) == SEEP_OK);
    ASSERT_ALL(got.size == expected.size && strcmp(got.data, expected.data) == 0);
    if (rank == last && rank > 0) {
        seep_buffer_free(&got);
        context.memory_limit = 100;
    }
    ASSERT_ALL(seep_cluster_broadcast(&context, cluster, &got) == (ranks > 1 ? SEEP_ERROR_LIMIT : SEEP_OK));
    seep_buffer_free(&got);
    seep_buffer_free(&expected);
}
END_TEST

enum { KEYS = 3000 };

/* Rank 2 has nothing; any other counts 2^40 for each multiple of its number plus one. */
static uint64_t count_of(uint32_t holder, uint64_t key)
{
    return holder != 2 && key % (holder + 1) == 0 ? UINT64_C(1) << 40U : 0;
}

static seep_tally make_tally(uint32_t first_holder, uint32_t last_holder)
{
    seep_tally tally = {.width = 2, .words = seep_allocate(&context, KEYS, 3 * sizeof(uint64_t))};
    for (uint64_t key = 0; key < KEYS; key++) {
        uint64_t record[] = {key / 7, key % 7, 0};
        for (uint32_t holder = first_holder; holder <= last_holder; holder++)
            record[2] += count_of(holder, key);
        if (record[2] > 0)
            memcpy(tally.words + 3 * tally.count++, record, sizeof record);
    }
    return tally;
}

START_TEST(reduces_in_pieces_with_wide_counts)
{
    seep_tally mine = make_tally(rank, rank), sum = make_tally(0, last);
    use_pieces_of(4099);
    ASSERT_ALL(seep_cluster_reduce(&context, cluster, &mine) == SEEP_OK);
    ASSERT_ALL(mine.count == (rank == 0 ? sum.count : 0));
    ASSERT_ALL(rank > 0 || memcmp(mine.words, sum.words, sum.count * 3 * sizeof(uint64_t)) == 0);
    seep_tally_free(&context, &mine);
    seep_tally_free(&context, &sum);
}
END_TEST

START_TEST(a_parent_without_memory_fails_all)
{
    seep_tally mine = make_tally(rank, rank);
    if (rank == (ranks > 3 ? 2 : 0))
        context.memory_limit = 0;
    ASSERT_ALL(seep_cluster_reduce(&context, cluster, &mine) == (ranks > 1 ? SEEP_ERROR_LIMIT : SEEP_OK));
    seep_tally_free(&context, &mine);
}
END_TEST

enum { MOST_TASKS = 200 };

typedef struct chores {
    uint64_t count, given;
    atomic_uint_fast64_t collected;
    uint64_t fail_at; /* that collection fails; 0 for none */
    bool stubborn;    /* rank 0's task lasts until every other has been collected */
    uint32_t team_sizes[MOST_TASKS], tasks_at_home;
} chores;

typedef struct chore_reply {
    uint64_t task;
    uint32_t team_size, leader;
} chore_reply;

static seep_status read_brief(void *self, const void *brief, size_t size, seep_error *error)
{
    (void)self, (void)error;
    return size == sizeof "brief" && strcmp(brief, "brief") == 0 ? SEEP_OK : SEEP_ERROR_INPUT;
}

static bool next_chore(void *self, uint64_t *task)
{
    chores *list = self;
    *task = list->given;
    return list->given < list->count && ++list->given;
}

/* A rank 0 that works alone must not need tending. */
static void do_chore(void *self, uint64_t task, seep_cluster *team, void *reply)
{
    const chores *list = self;
    for (; list->stubborn && rank == 0 && ranks > 1 && list->collected + 1 < list->count; pause_for(1))
        if (seep_cluster_size(team) > 1)
            seep_cluster_tend(team);
    *(chore_reply *)reply =
        (chore_reply){task, seep_cluster_size(team), (uint32_t)seep_transport_least(team, rank)};
}

static seep_status collect_chore(void *self, const void *reply, seep_error *error)
{
    chores *list = self;
    const chore_reply *told = reply;
    list->team_sizes[told->task] += told->team_size;
    list->tasks_at_home += told->leader == 0;
    *error = (seep_error){.status = SEEP_ERROR_SYSTEM, .message = "no room"};
    return ++list->collected == list->fail_at ? SEEP_ERROR_SYSTEM : SEEP_OK;
}

static seep_status farm_out(chores *list)
{
    const seep_farm farm = {.reply_size = sizeof(chore_reply),
                            .tasks = rank == 0 ? list->count : 0,
                            .brief = rank == 0 ? "brief" : NULL,
                            .brief_size = sizeof "brief",
                            .prepare = read_brief,
                            .next = next_chore,
                            .work = do_chore,
                            .collect = collect_chore,
                            .self = list};
    return seep_cluster_farm(cluster, &farm, &context.error);
}

START_TEST(a_slow_task_on_rank_0_holds_nobody_up)
{
    chores list = {.count = MOST_TASKS, .stubborn = true};
    ASSERT_ALL(farm_out(&list) == SEEP_OK);
    size_t done_once = 0;
    for (size_t i = 0; i < MOST_TASKS; i++)
        done_once += list.team_sizes[i] == 1;
    ASSERT_ALL(rank > 0 || (done_once == MOST_TASKS && (ranks == 1 || list.tasks_at_home <= 1)));
}
END_TEST

START_TEST(few_tasks_are_shared_by_all_ranks)
{
    chores list = {.count = SEEP_MIN((uint32_t)_i, ranks), .stubborn = true};
    ASSERT_ALL(farm_out(&list) == SEEP_OK);
    ASSERT_ALL(rank > 0 ||
               list.team_sizes[0] + list.team_sizes[1] + list.team_sizes[2] == (_i > 0 ? ranks : 0));
}
END_TEST

START_TEST(a_failed_collection_ends_the_farm)
{
    chores list = {.count = MOST_TASKS, .fail_at = 5};
    ASSERT_ALL(farm_out(&list) == SEEP_ERROR_SYSTEM && strcmp(context.error.message, "no room") == 0);
    ASSERT_ALL(rank > 0 || (list.collected == 5 && list.given < 5 + ranks));
}
END_TEST

static void assert_same_as_alone(mock *shared)
{
    mock alone = *shared;
    ASSERT_ALL(mock_run(shared, cluster) == SEEP_OK && shared->blocks > 0);
    ASSERT_ALL(rank > 0 || (mock_run(&alone, NULL) == SEEP_OK && mock_same(shared, &alone)));
}

START_TEST(campaign_is_the_same_on_any_ranks)
{
    mock shared = mock_of(&context, _i == 0 ? 200000 : 0);
    shared.outputs = _i == 0 ? 100000 : 10;
    use_pieces_of(50001);
    assert_same_as_alone(&shared);
}
END_TEST

START_TEST(the_earliest_fault_is_reported)
{
    mock shared = mock_of(&context, 10000000);
    shared.fault_one_in = 20;
    shared.options.seed = (uint64_t)_i;
    mock alone = shared;
    ASSERT_ALL(mock_run(&alone, NULL) == SEEP_ERROR_INPUT);
    const seep_error expected = context.error;
    reset();
    ASSERT_ALL(mock_run(&shared, cluster) == SEEP_ERROR_INPUT &&
               strcmp(context.error.message, expected.message) == 0);
}
END_TEST

START_TEST(one_rank_out_of_memory_fails_all)
{
    mock shared = mock_of(&context, 10000000);
    shared.outputs = UINT64_C(1) << 40U;
    if (rank == last)
        context.memory_limit = (size_t)1 << (8U + 3U * (unsigned)_i);
    ASSERT_ALL(mock_run(&shared, cluster) == SEEP_ERROR_LIMIT &&
               strstr(context.error.message, "memory limit"));
}
END_TEST

START_TEST(rank_0s_time_limit_ends_all)
{
    mock shared = mock_of(&context, UINT64_C(1) << 60U);
    context.time_limit = rank == 0 ? 0.3 : 0;
    const seep_status status = mock_run(&shared, cluster);
    ASSERT_ALL(status == SEEP_ERROR_LIMIT ||
               (status == SEEP_OK && (rank > 0 || shared.ending == SEEP_TIMED_OUT)));
}
END_TEST

/* One rank stops, in the middle of its share, so the blocks left have holes between them. */
START_TEST(resumes_on_another_rank_count)
{
    char path[64];
    snprintf(path, sizeof path, "ranks-test-%ld.checkpoint", (long)getpid());
    mock whole = mock_of(&context, 300000), part = whole;
    part.options.checkpoint = path;
    part.options.checkpoint_every = _i ? 0 : 60;
    part.give_up = _i;
    mock rest = part;
    part.stop_after = rank == last ? 6 : 0;
    for (int i = 0; i < 2; i++) {
        mock attempt = part;
        ASSERT_ALL(mock_run(&attempt, cluster) == SEEP_OK &&
                   (rank > 0 || attempt.ending == SEEP_INTERRUPTED));
    }
    rest.options.checkpoint_every = 60;
    ASSERT_ALL(rank > 0 || (mock_run(&rest, NULL) == SEEP_OK && mock_run(&whole, NULL) == SEEP_OK &&
                            mock_same(&rest, &whole)));
    unlink(path);
}
END_TEST

START_TEST(ten_million_cells_are_the_same_on_any_ranks)
{
    mock shared = mock_of(&context, 10001000);
    shared.outputs = UINT64_C(1) << 40U;
    shared.options.no_adaptive = true;
    assert_same_as_alone(&shared);
    ASSERT_ALL(rank > 0 || shared.cells > 10000000);
}
END_TEST

static void add_quick_tests(TCase *tests)
{
    tcase_add_test(tests, all_get_the_first_failure);
    tcase_add_test(tests, broadcasts_in_pieces);
    tcase_add_test(tests, reduces_in_pieces_with_wide_counts);
    tcase_add_test(tests, a_parent_without_memory_fails_all);
    tcase_add_test(tests, a_slow_task_on_rank_0_holds_nobody_up);
    tcase_add_loop_test(tests, few_tasks_are_shared_by_all_ranks, 0, 4);
    tcase_add_test(tests, a_failed_collection_ends_the_farm);
    tcase_add_loop_test(tests, campaign_is_the_same_on_any_ranks, 0, 2);
    tcase_add_loop_test(tests, the_earliest_fault_is_reported, 0, 4);
    tcase_add_loop_test(tests, one_rank_out_of_memory_fails_all, 0, 5);
    tcase_add_test(tests, rank_0s_time_limit_ends_all);
    tcase_add_loop_test(tests, resumes_on_another_rank_count, 0, 2);
}

/* With an argument, it runs the test that needs much memory and time. */
int main(int count, char **arguments)
{
    (void)arguments;
    if (seep_cluster_start(&cluster, NULL) != SEEP_OK)
        return EXIT_FAILURE;
    rank = seep_cluster_rank(cluster);
    ranks = seep_cluster_size(cluster);
    last = ranks - 1;

    TCase *tests = tcase_create("all");
    tcase_add_checked_fixture(tests, reset, NULL);
    if (count > 1)
        tcase_add_test(tests, ten_million_cells_are_the_same_on_any_ranks);
    else
        add_quick_tests(tests);
    Suite *suite = suite_create("ranks");
    suite_add_tcase(suite, tests);
    SRunner *runner = srunner_create(suite);
    srunner_set_fork_status(runner, CK_NOFORK);
    srunner_run_all(runner, rank == 0 ? CK_NORMAL : CK_SILENT);
    const int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    if (rank == 0)
        printf("ranks: %u\n", ranks);
    seep_cluster_free(cluster);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
