#include <math.h>
#include <stdint.h>

typedef struct { double x, y, z, vx, vy, vz, mass; } Body;

uint64_t kernel(void *memory, int64_t steps) {
  Body *first = memory, *end = first + 5;
  double seed = 1;
  for (Body *p = first; p < end; p++, seed += 1) p->x = seed, p->y = seed * seed, p->z = 1 / seed, p->mass = seed;
  for (; steps > 0; steps--)
    for (Body *p = first; p < end; p++) {
      for (Body *q = p + 1; q < end; q++) {
        double dx = p->x - q->x, dy = p->y - q->y, dz = p->z - q->z;
        double square = dx * dx + dy * dy + dz * dz + 0.01;
        double scale = 0.01 / (square * sqrt(square));
        double on_p = q->mass * scale, on_q = p->mass * scale;
        p->vx -= dx * on_p, p->vy -= dy * on_p, p->vz -= dz * on_p;
        q->vx += dx * on_q, q->vy += dy * on_q, q->vz += dz * on_q;
      }
      p->x += p->vx * 0.01, p->y += p->vy * 0.01, p->z += p->vz * 0.01;
    }
  return (int64_t)(first->x * 1e6);
}
