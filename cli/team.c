#include "team.h"

#include <limits.h>
#include <sched.h>
#include <unistd.h>

#include "vtkc/ranks.h"
#include "vtkc/world.h"

/* What each rank tells the others. */
typedef struct {
  strata_status status;
  strata_error error;
  fingerprint fingerprint;
  char host[HOST_NAME_MAX + 1];
  cpu_set_t cores;
} introduction;

static long number_in(const char *text) { return text ? strtol(text, NULL, 10) : 0; }

/* As Open MPI, the family of MPICH, and Slurm tell their processes. */
static long ranks_started(void) {
  static const char *const VARIABLES[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"};
  for (size_t i = 0; i < sizeof VARIABLES / sizeof *VARIABLES; i++)
    if (getenv(VARIABLES[i])) return number_in(getenv(VARIABLES[i]));
  return 1;
}

strata_status team_join(strata_error *error) {
  const long started = ranks_started();
  if (started <= 1) return STRATA_OK;
  if (!vtkc_world_join())
    return REFUSE(error,
                  "cannot share the cases among %ld ranks: this strata was built with a ParaView that has "
                  "no MPI; run it without mpirun",
                  started);
  if (vtkc_rank_count() == started) return STRATA_OK;
  return REFUSE(error,
                "%ld ranks were started, but MPI has %d: use the mpirun of the MPI that ParaView was built "
                "with",
                started, vtkc_rank_count());
}

/* `users` counts the ranks that may run on each core. A lower number of the user's own stays. */
static strata_status limit_threads(strata_problem *problem, const cpu_set_t *cores, const int *users,
                                   strata_error *error) {
  double share = 1e-9; /* so that three thirds make one */
  for (int core = 0; core < CPU_SETSIZE; core++)
    if (CPU_ISSET(core, cores)) share += 1.0 / users[core];
  long threads = share < 1 ? 1 : (long)share,
       wanted = (long)strtod(strata_problem_get(problem, "threads"), NULL);
  if (!wanted) wanted = number_in(getenv("OMP_NUM_THREADS"));
  if (wanted > 0 && wanted < threads) threads = wanted;
  char text[24];
  snprintf(text, sizeof text, "%ld", threads);
  return strata_problem_set(problem, "threads", text, error);
}

static void count_users(const introduction *own, int users[CPU_SETSIZE]) {
  for (int rank = 0; rank < vtkc_rank_count(); rank++) {
    introduction other = *own;
    vtkc_world_share(rank, &other, sizeof other);
    if (strcmp(other.host, own->host) != 0) continue;
    for (int core = 0; core < CPU_SETSIZE; core++) users[core] += CPU_ISSET(core, &other.cores) != 0;
  }
}

static strata_status compare_with_first(const introduction *own, strata_error *error) {
  introduction first = *own;
  vtkc_world_share(0, &first, sizeof first);
  *error = first.error;
  TRY(first.status);
  for (int rank = 1; rank < vtkc_rank_count(); rank++) {
    introduction other = *own;
    vtkc_world_share(rank, &other, sizeof other);
    if (other.status != STRATA_OK)
      return REFUSE(error, "rank %d on %s: %s", rank, other.host, other.error.message);
    if (strcmp(other.fingerprint.text, first.fingerprint.text) != 0)
      return REFUSE(error, "rank %d on %s has another problem, mesh, flag or version of Strata than rank 0",
                    rank, other.host);
  }
  return STRATA_OK;
}

strata_status team_agree(study *s, strata_status status, strata_error *error) {
  if (vtkc_rank_count() == 1) return status;
  introduction own = {status, .fingerprint = s->fingerprint};
  gethostname(own.host, sizeof own.host - 1);
  sched_getaffinity(0, sizeof own.cores, &own.cores); /* without an answer, the rank gets one thread */
  int users[CPU_SETSIZE] = {0};
  count_users(&own, users);
  if (status == STRATA_OK) own.status = limit_threads(s->task.problem, &own.cores, users, error);
  if (own.status != STRATA_OK) own.error = *error;
  return compare_with_first(&own, error);
}
