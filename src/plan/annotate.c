/* The source with a note on each statement, and a line for each choice of method. */
#include "plan/outline.h"

#include <inttypes.h>
#include <math.h>

enum { NOTE_COLUMN = 56, MOST_DECISIONS_SHOWN = 3 };

typedef struct annotator {
    const seep_findings *findings;
    seep_outline outline;
    bool *rolled; /* by statement */
    seep_buffer *text;
} annotator;

static void print_count(seep_buffer *text, double log2_count)
{
    if (isinf(log2_count))
        seep_buffer_print(text, "unboundedly many");
    else if (log2_count < 20)
        seep_buffer_print(text, "%.0f", exp2(log2_count));
    else
        seep_buffer_print(text, "about 10^%.0f", log2_count * log10(2));
}

static void print_components(const annotator *self, const seep_cut_summary *cut)
{
    seep_buffer_print(self->text, "%zu %s component%s, probability %.4g", cut->components,
                      seep_kind_name(cut->kind), cut->components == 1 ? "" : "s", cut->probability);
}

static void print_decision(const annotator *self, const seep_decision *decision, const char *line)
{
    static const char *const titles[] = {"precise to the end", "still precise", "cut: simulate",
                                         "cut: simulate-abs"};
    static const char *const reasons[] = {
        "", "; the secret is soon read for the last time, and abstraction applies after that",
        "; the output still depends on the secret", "; the output no longer depends on the secret"};
    const seep_findings *findings = self->findings;
    const int indent = (int)strspn(line, " \t");
    seep_buffer_print(self->text, "%.*s// >>> %s", indent, line, titles[decision->treatment]);
    for (size_t i = 0; i < findings->cut_count; i++) {
        if (findings->cuts[i].pc == decision->pc && decision->treatment >= SEEP_TREAT_SAMPLED) {
            seep_buffer_print(self->text, ", ");
            print_components(self, &findings->cuts[i]);
        }
    }
    seep_buffer_print(self->text, "\n%.*s//     ", indent, line);
    print_count(self->text, decision->log2_paths);
    seep_buffer_print(self->text, " random paths from here against ");
    print_count(self->text, findings->decomposition->log2_outputs);
    seep_buffer_print(self->text, " outputs%s\n",
                      decision->joined ? "; both arms would be sampled, so they are joined"
                                       : reasons[decision->treatment]);
}

static void print_simulate(const annotator *self, const seep_stmt *statement)
{
    const seep_findings *findings = self->findings;
    seep_cut_summary all = {0};
    for (size_t i = 0; i < findings->cut_count; i++) {
        const seep_cut_summary *cut = &findings->cuts[i];
        if (findings->lowered->program.code.items[cut->pc].place == statement->place)
            all = (seep_cut_summary){cut->pc, cut->kind, all.components + cut->components,
                                     all.probability + cut->probability};
    }
    seep_buffer_print(self->text, "cut%s", all.components ? ": " : "");
    if (all.components)
        print_components(self, &all);
}

static void print_assignment(const annotator *self, const seep_stmt *statement, seep_range range)
{
    const seep_expr *target = statement->target;
    while (target->kind == SEEP_EXPR_INDEX)
        target = target->left;
    seep_buffer_print(self->text, "%s%s", target->symbol->name, target == statement->target ? "" : "[]");
    if (range.low == range.high)
        seep_buffer_print(self->text, " = %" PRId64, range.low);
    else if (seep_range_covers(range, SEEP_ANY_VALUE))
        seep_buffer_print(self->text, " unbounded");
    else
        seep_buffer_print(self->text, " in [%" PRId64 ", %" PRId64 "]", range.low, range.high);
}

static bool has_note(const annotator *self, const seep_stmt *statement)
{
    const seep_remark *remark = &self->findings->lowered->remarks[statement->id];
    if (remark->copies == 0)
        return true;
    if (statement->kind == SEEP_STMT_IF)
        return seep_range_span(remark->range) == 0;
    return statement->kind != SEEP_STMT_RETURN;
}

static void print_note(const annotator *self, const seep_stmt *statement)
{
    const seep_remark *remark = &self->findings->lowered->remarks[statement->id];
    if (remark->copies == 0)
        seep_buffer_print(self->text, "never reached");
    else if (statement->target)
        print_assignment(self, statement, remark->range);
    else if (statement->kind == SEEP_STMT_IF)
        seep_buffer_print(self->text, "always %s", remark->range.low ? "true" : "false");
    else if (seep_is_loop(statement))
        seep_buffer_print(self->text, "%s", self->rolled[statement->id] ? "stays a loop" : "unrolled");
    else
        print_simulate(self, statement);
}

/* Whether a block comment is open at the end of a line, given whether one was at its start. */
static bool in_comment_after(const char *line, size_t length, bool open)
{
    for (size_t i = 0; i < length; i++) {
        if (!open && (line[i] == '#' || strncmp(line + i, "//", 2) == 0))
            break;
        if (strncmp(line + i, open ? "*/" : "/*", 2) == 0) {
            open = !open;
            i++;
        }
    }
    return open;
}

/* The statements that start on the line are `first` to `end` - 1. */
static void print_line(const annotator *self, const char *line, size_t length, uint32_t first, uint32_t end,
                       bool in_comment)
{
    for (uint32_t id = first, shown = 0; id < end; id++)
        for (uint32_t i = self->outline.statements[id].decision;
             i != SEEP_NONE && shown++ < MOST_DECISIONS_SHOWN && !in_comment;
             i = self->outline.next_decision[i])
            print_decision(self, &self->findings->decomposition->decisions.items[i], line);
    seep_buffer_add(self->text, line, length);
    bool noted = false;
    for (uint32_t id = first; id < end; id++) {
        const seep_stmt *statement = self->outline.statements[id].statement;
        if (!has_note(self, statement))
            continue;
        if (noted)
            seep_buffer_print(self->text, "; ");
        else
            seep_buffer_print(self->text, "%*s// ",
                              (int)(NOTE_COLUMN - SEEP_MIN(length, (size_t)NOTE_COLUMN - 2)), "");
        print_note(self, statement);
        noted = true;
    }
    seep_buffer_add(self->text, "\n", 1);
}

static seep_status annotate(annotator *self)
{
    const seep_findings *findings = self->findings;
    const seep_ast *ast = findings->ast;
    const seep_program *program = &findings->lowered->program;
    SEEP_TRY(seep_outline_build(self->text->context, findings, &self->outline));
    SEEP_TRY(SEEP_NEW(self->text->context, self->rolled, ast->statement_count));
    for (size_t pc = 0; pc < program->code.count; pc++)
        if (program->code.items[pc].op == SEEP_OP_LOOP)
            self->rolled[seep_outline_find(findings, &self->outline, program->code.items[pc].place)] = true;
    seep_buffer_print(
        self->text,
        "// %s\n// The secret has %.6g bits of entropy, and the lowered model %zu instructions.\n",
        findings->heading, seep_prior_entropy_of(program), program->code.count);
    if (findings->decomposition->decisions.count > 0)
        seep_buffer_print(self->text, "// Lines marked >>> show how --method hybrid divides it.\n");
    seep_buffer_add(self->text, "\n", 1);
    bool in_comment = false;
    for (uint32_t start = 0, first = 0; start < ast->source.length;) {
        const char *line = ast->source.text + start;
        const uint32_t length = (uint32_t)strcspn(line, "\n");
        uint32_t end = first;
        while (end < ast->statement_count && self->outline.statements[end].statement->place <= start + length)
            end++;
        print_line(self, line, length, first, end, in_comment);
        in_comment = in_comment_after(line, length, in_comment);
        start += length + 1;
        first = end;
    }
    return self->text->status;
}

seep_status seep_explain_source(const seep_findings *findings, seep_buffer *text)
{
    annotator self = {.findings = findings, .text = text};
    const seep_status status = annotate(&self);
    seep_outline_free(text->context, &self.outline);
    seep_free(text->context, self.rolled);
    return status;
}
