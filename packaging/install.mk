# Installation, the source tarball and the Debian package. The Makefile includes this.

PREFIX ?= /usr/local
DEB_MAINTAINER ?= imsutils <root@localhost>

VERSION := $(shell sed -n 's/.*VERSION "\(.*\)"/\1/p' common/base/capacities.h)
NAMES := $(notdir $(PROGRAM_FOLDERS))
PUBLIC_HEADERS := common/include/ims.h common/include/ims_exits.h
ROOT = $(DESTDIR)$(PREFIX)
COMPLETIONS = $(ROOT)/share/bash-completion/completions

.PHONY: install uninstall dist deb

install: all
	install -D -m 755 -t "$(ROOT)/bin" $(PROGRAMS)
	install -D -m 644 -t "$(ROOT)/include" $(PUBLIC_HEADERS)
	install -D -m 644 -t "$(ROOT)/share/man/man1" $(filter %.1,$(MAN_PAGES))
	install -D -m 644 -t "$(ROOT)/share/man/man7" $(filter %.7,$(MAN_PAGES))
	install -D -m 644 -t "$(ROOT)/share/imsutils" README.md
	install -D -m 644 -t "$(ROOT)/share/imsutils/docs" docs/*.md
	for file in $$(find examples -type f); do \
		case $$file in *.sh) mode=755 ;; *) mode=644 ;; esac; \
		install -D -m $$mode $$file "$(ROOT)/share/imsutils/$$file" || exit; done
	sed -i 's|/\.\./\.\./common/include|/../../../../include|' "$(ROOT)"/share/imsutils/examples/*/job.sh
	for name in $(NAMES); do \
		install -D -m 644 packaging/completion.bash "$(COMPLETIONS)/$$name" || exit; done

uninstall:
	for name in $(NAMES); do \
		rm -f "$(ROOT)/bin/$$name" "$(ROOT)/share/man/man1/$$name.1" "$(COMPLETIONS)/$$name"; done
	rm -f $(patsubst common/include/%,"$(ROOT)/include/%",$(PUBLIC_HEADERS))
	rm -f "$(ROOT)/share/man/man7/imsutils.7"
	rm -rf "$(ROOT)/share/imsutils"

dist:
	@mkdir -p $(BUILD)
	tar --sort=name --owner=0 --group=0 --numeric-owner --transform 's|^|imsutils-$(VERSION)/|S' \
		-czf $(BUILD)/imsutils-$(VERSION).tar.gz .ci .clang-format .clang-tidy .gitignore Makefile \
		README.md common docs examples packaging tests $(PROGRAM_FOLDERS)

deb: all
	rm -rf $(BUILD)/deb
	umask 022 && $(MAKE) install DESTDIR="$(abspath $(BUILD))/deb" PREFIX=/usr
	sh packaging/deb.sh $(BUILD)/deb $(VERSION) "$(DEB_MAINTAINER)"
