#include "fem/quadrature.h"

void legendre(int degree, double x, double *values) {
  values[0] = 1;
  for (int k = 0; k < degree; k++)
    values[k + 1] = (2 * k + 1.0) / (k + 1) * x * values[k] - (k ? k / (k + 1.0) * values[k - 1] : 0);
}

void gauss_rule(line_rule *rule, int count) {
  rule->count = count;
  for (int i = 0; i < count; i++) {
    double x = -cos(M_PI * (i + 0.75) / (count + 0.5)), slope = 1, values[MAX_GAUSS + 1];
    for (int newton = 0; newton < 8; newton++) {
      legendre(count, x, values);
      slope = count * (values[count - 1] - x * values[count]) / (1 - x * x);
      x -= values[count] / slope;
    }
    rule->point[i] = (1 + x) / 2;
    rule->weight[i] = 1 / ((1 - x * x) * slope * slope);
  }
}

static void add_point(area_rule *rule, double x, double y, double weight) {
  rule->point[rule->count] = (vec2){x, y};
  rule->weight[rule->count++] = weight;
}

/* The three turns of the point with barycentric coordinates a, b, 1 - a - b. */
static void add_turns(area_rule *rule, double a, double b, double weight) {
  add_point(rule, a, b, weight);
  add_point(rule, b, 1 - a - b, weight);
  add_point(rule, 1 - a - b, a, weight);
}

/* Gauss points of a square with one side collapsed to a corner. */
static void add_collapsed(area_rule *rule, int count) {
  line_rule line;
  gauss_rule(&line, count);
  for (int i = 0; i < count; i++)
    for (int j = 0; j < count; j++) {
      const double width = 1 - line.point[i];
      add_point(rule, width * line.point[j], line.point[i], 2 * width * line.weight[i] * line.weight[j]);
    }
}

/* The rules of 6 and 12 points are those of Cowper, Int. J. Numer. Meth. Eng. 7 (1973). */
void triangle_rule(area_rule *rule, int degree) {
  rule->count = 0;
  if (degree <= 2) {
    /* Any three evenly spaced points on the inscribed ellipse will do. The usual ones have rational
     * coordinates, and would lie right on lines where data can be singular. */
    add_turns(rule, (1 + cos(0.1)) / 3, (1 + cos(0.1 + 2 * M_PI / 3)) / 3, 1.0 / 3);
  } else if (degree <= 4) {
    add_turns(rule, 0.44594849091596489, 0.44594849091596489, 0.22338158967801147);
    add_turns(rule, 0.091576213509770743, 0.091576213509770743, 0.10995174365532187);
  } else if (degree <= 6) {
    add_turns(rule, 0.24928674517091042, 0.24928674517091042, 0.11678627572637937);
    add_turns(rule, 0.063089014491502228, 0.063089014491502228, 0.050844906370206817);
    add_turns(rule, 0.31035245103378441, 0.053145049844816947, 0.082851075618373575);
    add_turns(rule, 0.053145049844816947, 0.31035245103378441, 0.082851075618373575);
  } else {
    add_collapsed(rule, (degree + 3) / 2);
  }
}
