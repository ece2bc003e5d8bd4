/* The state that the parts of the precise engine share.
 *
 * The engine takes the bag of the earliest station, splits classes until that instruction cannot tell their
 * secrets apart, and runs its states in lanes until each has reached a later station or a REPEAT. */
#ifndef SEEP_EXACT_ENGINE_H
#define SEEP_EXACT_ENGINE_H

#include "exact/batch.h"
#include "exact/exact.h"

/* What the steps of the engine cost, in the units of seep_exact_request.most_work. */
#define SEEP_COST_COLUMN 0.25 /* an instruction in one lane, in a vector kernel */
#define SEEP_COST_SCALAR 3.0  /* likewise, one lane at a time */
#define SEEP_COST_DENSE 1.5   /* adding a state to a dense table */
#define SEEP_COST_CLASS 60.0  /* making or comparing a class */
#define SEEP_COST_VISIT 250.0 /* a station's fixed cost */

/* Finding a state in a hash table, which costs more with each cache that the table outgrows. */
static inline double seep_hash_cost(size_t entries)
{
    return entries <= 1U << 14U ? 14 : entries <= 1U << 18U ? 24 : 56;
}

/* States being run side by side, as a column for each word. */
typedef struct seep_lanes {
    size_t count, capacity;
    uint64_t *storage; /* owns the columns */
    uint64_t *words;
    uint64_t *classes;
    uint64_t *weights; /* the bits of doubles */
    int64_t *resume;   /* a lane sits out the instructions before this one */
    uint64_t *scratch[2];
} seep_lanes;

/* Live bits of a word that lie next to each other, and where they go in the index of a dense table. */
typedef struct seep_span {
    uint32_t word, slot; /* in the lanes, and in a record */
    uint32_t from, to;
    uint64_t mask;
} seep_span;

enum { SEEP_DENSE_BITS = 22 };

/* Adds up the states that arrive at one station, by class and live bits. All zero between uses. */
typedef struct seep_dense {
    const seep_station *station; /* NULL while it is not in use */
    double *cells;
    size_t size, capacity, arrivals;
    seep_span spans[SEEP_DENSE_BITS];
    size_t span_count;
} seep_dense;

/* Watches one running loop for a set of states that no run can leave. */
typedef struct seep_watch {
    uint32_t repeat;
    uint64_t visited, epoch;
    uint64_t quiet; /* passes since a run left, or anything else changed */
    seep_keys seen;
} seep_watch;

struct seep_exact {
    seep_context *context;
    seep_program program;
    seep_layout layout;
    seep_lanes lanes;
    seep_lanes parents; /* the states from which a draw fills the lanes */
    seep_dense dense;
    seep_keys outcomes; /* 1 for not ending, or 0 and the live words at the last station */
    seep_keys halts;    /* the number of a station, then its live words, padded with zeros */
    uint64_t *key;      /* room for either */

    const seep_exact_request *request;
    seep_exact_report report;
    seep_batch batch;
    SEEP_VECTOR(seep_batch) waiting;
    SEEP_VECTOR(seep_watch) watches; /* innermost last */
    uint32_t *slots;                 /* by secret: where it is in batch.open, if it is */
    bool *single;                    /* by secret: every class is known to have one value of it */
    uint32_t *unread;                /* by instruction: how many secrets are read there or later */
    uint32_t visiting;               /* the instruction */
    uint64_t clock;                  /* counts visits to stations */
    uint64_t epoch;                  /* counts changes to the classes */
    double expected;                 /* how many lanes this visit will run, roughly */
    seep_sum finished;               /* the mass of the rows handed over */
    double next_poll;
    double midway_work, midway_fraction; /* where it stood when half of most_work was spent */
};

static inline uint64_t *seep_lane_word(const seep_lanes *lanes, uint32_t word)
{
    return lanes->words + word * lanes->capacity;
}

static inline bool seep_is_secret(const seep_exact *engine, seep_operand operand)
{
    return operand.variable < engine->program.secrets.count;
}

static inline bool seep_is_open(const seep_exact *engine, uint32_t secret)
{
    const uint32_t slot = engine->slots[secret];
    return slot < engine->batch.open.count && engine->batch.open.items[slot] == secret;
}

/* The range of an open secret in a class. */
static inline seep_range seep_class_range(const seep_exact *engine, uint64_t class, uint32_t secret)
{
    return seep_batch_box(&engine->batch, class)[engine->slots[secret]];
}

/* An operand's value in a waiting state. A secret must be open, and gives the least value of its class. */
static inline int64_t seep_record_value(const seep_exact *engine, const seep_bag *bag, const uint64_t *record,
                                        seep_operand operand)
{
    if (seep_is_constant(operand))
        return operand.range.low;
    if (seep_is_secret(engine, operand))
        return seep_class_range(engine, record[SEEP_RECORD_CLASS], operand.variable).low;
    return seep_station_value(&engine->layout, bag->station, record + SEEP_RECORD_STATE, operand.variable);
}

static inline bool seep_is_terminal(const seep_exact *engine, const seep_station *station)
{
    const seep_op op = engine->program.code.items[station->pc].op;
    return op == SEEP_OP_CUT || op == SEEP_OP_RETURN;
}

/* exact.c */
seep_status seep_engine_spend(seep_exact *engine, double work);
seep_status seep_engine_afford(const seep_exact *engine, double work); /* fails if that is out of reach */
seep_bag *seep_engine_next_bag(const seep_exact *engine); /* NULL once every state is at its end */
void seep_engine_classes_changed(seep_exact *engine);

/* pacing.c: sets the classes from `first` on aside for later; halves the batch while it is too large. */
seep_status seep_engine_defer(seep_exact *engine, size_t first);
seep_status seep_engine_pace(seep_exact *engine);

/* split.c: splits classes until the instruction at `pc` gives one result for all the secrets of each. This
 * may set classes aside, so the next bag may be another afterwards. */
seep_status seep_engine_resolve(seep_exact *engine, uint32_t pc);

/* merge.c: closes the secrets that will not be read again, and merges classes as requested. */
seep_status seep_engine_merge(seep_exact *engine);

/* cycles.c: takes from the bag of a REPEAT the states that are not to go round again. */
seep_status seep_engine_review_loop(seep_exact *engine, seep_bag *bag);
void seep_engine_leave_loops(seep_exact *engine, uint32_t pc);

/* feed.c: runs every state of a bag that is no longer in the batch, with each outcome if it is at a draw. */
seep_status seep_engine_feed(seep_exact *engine, const seep_bag *bag);

/* lanes.c: runs the lanes from `pc` until all have arrived, and empties them. `resolved` lets the first
 * instruction run though it is a station. */
seep_status seep_engine_execute(seep_exact *engine, uint32_t pc, bool resolved);

/* arrive.c: moves the lanes that are active at `pc` to a station; empties the dense table into its bag. */
seep_status seep_engine_arrive(seep_exact *engine, uint32_t pc, const seep_station *station);
seep_status seep_engine_drain(seep_exact *engine);

/* rows.c: hands over the rows of the classes that have no running state, and removes them. */
seep_status seep_engine_retire(seep_exact *engine);

#endif
