/* The control-flow graph in Graphviz's language. Node nN is statement N, and node cN a cut just before it. */
#include "plan/outline.h"

#include <inttypes.h>

enum { LONGEST_LABEL = 60 };

typedef struct grapher {
    const seep_findings *findings;
    seep_outline outline;
    seep_buffer *text;
} grapher;

static const seep_decision *cut_before(const grapher *self, uint32_t id)
{
    for (uint32_t i = self->outline.statements[id].decision; i != SEEP_NONE;
         i = self->outline.next_decision[i])
        if (self->findings->decomposition->decisions.items[i].treatment >= SEEP_TREAT_SAMPLED)
            return &self->findings->decomposition->decisions.items[i];
    return NULL;
}

/* An edge back to a loop's head passes no cut, since that lies before the first pass. */
static void print_edge(const grapher *self, const char *from, uint32_t from_id, uint32_t to,
                       const char *label)
{
    seep_buffer_print(self->text, "  %s", from);
    if (from_id != SEEP_NONE)
        seep_buffer_print(self->text, "%" PRIu32, from_id);
    const bool through_cut =
        to != SEEP_NONE && (from_id == SEEP_NONE || to > from_id) && cut_before(self, to);
    if (to == SEEP_NONE)
        seep_buffer_print(self->text, " -> end");
    else
        seep_buffer_print(self->text, " -> %s%" PRIu32, through_cut ? "c" : "n", to);
    if (label)
        seep_buffer_print(self->text, " [label=\"%s\"]", label);
    seep_buffer_print(self->text, ";\n");
}

/* The statement's own words: from its target or keyword to a semicolon, a comment or the next statement. */
static void print_words(const grapher *self, uint32_t id)
{
    const seep_ast *ast = self->findings->ast;
    const seep_stmt *statement = self->outline.statements[id].statement;
    const char *first = ast->source.text + (statement->target ? statement->target->place : statement->place);
    const seep_stmt *next = id + 1 < ast->statement_count ? self->outline.statements[id + 1].statement : NULL;
    const char *end = ast->source.text + (!next          ? ast->source.length
                                          : next->target ? next->target->place
                                                         : next->place);
    for (const char *at = first;
         at < end && !strchr(";\n#", *at) && !(at[0] == '/' && (at[1] == '/' || at[1] == '*')); at++) {
        if (at - first >= LONGEST_LABEL && ((unsigned char)*at & 0xC0U) != 0x80U) {
            seep_buffer_print(self->text, "...");
            break;
        }
        if (*at == '&')
            seep_buffer_print(self->text, "&amp;");
        else
            seep_buffer_print(self->text, "%s%c", *at == '"' || *at == '\\' ? "\\" : "",
                              (unsigned char)*at < ' ' ? ' ' : *at);
    }
}

static void print_statement(const grapher *self, uint32_t id, uint32_t line)
{
    static const char cut_style[] = ", style=filled, fillcolor=\"#f4b6b6\"";
    const seep_outlined *node = &self->outline.statements[id];
    const seep_stmt *statement = node->statement;
    const seep_decision *cut = cut_before(self, id);
    if (cut)
        seep_buffer_print(self->text,
                          "  c%" PRIu32 " [label=\"simulate%s\"%s];\n  c%" PRIu32 " -> n%" PRIu32 ";\n", id,
                          cut->treatment == SEEP_TREAT_ABSTRACT ? "-abs" : "", cut_style, id, id);
    const bool branches = statement->kind == SEEP_STMT_IF || seep_is_loop(statement);
    const bool simulates =
        statement->kind == SEEP_STMT_SIMULATE || statement->kind == SEEP_STMT_SIMULATE_ABSTRACT;
    seep_buffer_print(self->text, "  n%" PRIu32 " [label=\"%" PRIu32 ": ", id, line);
    print_words(self, id);
    seep_buffer_print(self->text, "\"%s];\n", branches ? ", style=rounded" : simulates ? cut_style : "");
    if (!branches) {
        print_edge(self, "n", id, statement->kind == SEEP_STMT_RETURN ? SEEP_NONE : node->follower, NULL);
        return;
    }
    print_edge(self, "n", id,
               statement->body           ? statement->body->id
               : seep_is_loop(statement) ? id
                                         : node->follower,
               "yes");
    print_edge(self, "n", id, statement->otherwise ? statement->otherwise->id : node->follower, "no");
}

seep_status seep_explain_graph(const seep_findings *findings, seep_buffer *text)
{
    const seep_ast *ast = findings->ast;
    grapher self = {.findings = findings, .text = text};
    const seep_status status = seep_outline_build(text->context, findings, &self.outline);
    if (status == SEEP_OK) {
        seep_buffer_print(text, "digraph model {\n  node [shape=box, fontname=monospace];\n"
                                "  start [shape=oval];\n  end [shape=oval];\n");
        print_edge(&self, "start", SEEP_NONE, ast->body ? ast->body->id : SEEP_NONE, NULL);
        for (uint32_t id = 0, line = 1, place = 0; id < ast->statement_count; id++) {
            for (; place < self.outline.statements[id].statement->place; place++)
                line += ast->source.text[place] == '\n';
            print_statement(&self, id, line);
        }
        seep_buffer_print(text, "}\n");
    }
    seep_outline_free(text->context, &self.outline);
    return status == SEEP_OK ? text->status : status;
}
