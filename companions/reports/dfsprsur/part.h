/* Surveys one part of a database, and prints its reports and figures. */
#ifndef DFSPRSUR_PART_H
#define DFSPRSUR_PART_H

#include "findings.h"

bool part_survey(struct step *step, struct database *database, const struct request *request,
                 struct findings *findings, struct part_findings *part, struct error *err);

#endif
