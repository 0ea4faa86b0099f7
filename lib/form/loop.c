// The patches come in the order of a nested dissection, as the unknowns do. So a run of patches
// has most of its rows to itself, and only those on the cuts around it go through its ledger.
#include "form/loop.h"

#include "core/team.h"

// The work of a patch, in entries of its matrix: its overhead, how much of it lies between two
// reports of progress, and how much takes a microsecond.
enum { PATCH_WORK = 100, REPORT_WORK = 2000000, WORK_PER_MICROSECOND = 200 };
// More parts even out cells of unequal cost, but have more rows on their cuts.
enum { PARTS_PER_THREAD = 6 };

struct loop {
  const struct assembly *assembly;
  struct arena arena;
  int32_t threads, parts, report_every;
  struct assembler **assemblers; // each is made by its thread
  struct ledger *ledgers;        // per part
};

static void release_loop(struct loop *loop) {
  for (int32_t k = 0; loop->assemblers && k < loop->threads; k++) release(loop->assemblers[k]);
  for (int32_t k = 0; loop->ledgers && k < loop->parts; k++) arena_release(&loop->ledgers[k].arena);
  arena_release(&loop->arena);
}

m2d_status assembler_reserve(struct assembler *a, int64_t doubles) {
  if (doubles <= a->work_size) return M2D_OK;
  arena_free(arena_of(a), a->work);
  a->work_size = 0;
  NEW_RAW(arena_of(a), a->work, doubles);
  a->work_size = doubles;
  return M2D_OK;
}

static m2d_status create_assembler(const struct assembly *assembly, struct assembler **out) {
  const struct layout *layout = assembly->layout;
  const int64_t room = patch_capacity(layout);
  AUTO struct assembler *a = NULL;
  NEW_OBJECT(context_of(layout), a, NULL);
  TRY(batch_allocate(&a->batch, arena_of(a), layout));
  for (int32_t k = 0; k < COUNT_OF(a->scatters); k++) {
    NEW(arena_of(a), a->scatters[k].place, room);
    NEW(arena_of(a), a->scatters[k].index, room);
    NEW(arena_of(a), a->scatters[k].weight, room);
  }
  for (int32_t k = 0; k < MOST_FORMS && assembly->forms[k].form; k++)
    TRY(batch_kernel_init(&a->kernels[k], arena_of(a), assembly->forms[k].form, layout,
                          assembly->forms[k].loads));
  *out = retain(a);
  return M2D_OK;
}

static m2d_status run_part(void *user, int32_t part, int32_t member) {
  const struct loop *loop = user;
  const struct layout *layout = loop->assembly->layout;
  const int32_t end = part_start(layout->patch_count, part + 1, loop->parts);
  if (!loop->assemblers[member]) TRY(create_assembler(loop->assembly, &loop->assemblers[member]));
  struct assembler *a = loop->assemblers[member];
  a->ledger = &loop->ledgers[part];
  for (int32_t k = part_start(layout->patch_count, part, loop->parts), report = k; k < end;
       k += a->batch.count) {
    if (k >= report) {
      if (team_has_failed()) break;
      TRY(progress(context_of(layout), "assembling", (double)k / layout->patch_count));
      report = k + loop->report_every;
    }
    batch_fill(&a->batch, k, end);
    if (!loop->assembly->unlisted) batch_list_functions(&a->batch);
    TRY(loop->assembly->visit(a, loop->assembly->user));
  }
  return a->ledger->full ? M2D_ERROR_MEMORY : M2D_OK;
}

static int32_t first_row(const struct loop *loop, int32_t part) {
  const struct layout *layout = loop->assembly->layout;
  if (part == 0) return NO_ROW;
  if (part == loop->parts) return layout->skeleton_count;
  return layout_rows_before(layout, part_start(layout->patch_count, part, loop->parts));
}

m2d_status assembly_run(const struct assembly *assembly) {
  const struct layout *layout = assembly->layout;
  m2d_context *context = context_of(layout);
  const int32_t capacity = patch_capacity(layout);
  const double work = (assembly->forms[0].form ? capacity * capacity : capacity) + PATCH_WORK;
  struct loop loop __attribute__((cleanup(release_loop))) = {
      .assembly = assembly,
      .arena.context = context,
      .threads = team_size(context, work * layout->patch_count / WORK_PER_MICROSECOND),
      .report_every = 1 + (int32_t)(REPORT_WORK / work)};
  loop.parts = loop.threads > 1 ? MIN_OF(PARTS_PER_THREAD * loop.threads, layout->patch_count) : 1;
  NEW(&loop.arena, loop.assemblers, loop.threads);
  NEW(&loop.arena, loop.ledgers, loop.parts);
  for (int32_t k = 0; k < loop.parts; k++)
    loop.ledgers[k] = (struct ledger){.first = first_row(&loop, k),
                                      .end = first_row(&loop, k + 1),
                                      .private_first = layout->skeleton_count,
                                      .arena.context = context};
  TRY(team_run(context, loop.threads, loop.parts, run_part, &loop));
  for (int32_t k = 0; k < loop.parts; k++) ledger_settle(&loop.ledgers[k]);
  return M2D_OK;
}
