/* Build scripts of earlier releases look for the public headers here. */
#include "../include/ims.h"
