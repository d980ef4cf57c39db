/* The files of an export, which appear together or not at all. */
#ifndef IMSEXPORT_FILES_H
#define IMSEXPORT_FILES_H

#include "sheet.h"

bool files_open(struct export *export, struct error *err);
bool files_write_row(struct export *export, struct sheet *sheet, struct error *err);
bool files_publish(struct export *export, struct error *err);
void files_close(struct export *export);

#endif
