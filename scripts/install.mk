# The libraries, the man page, the completion and the schema; `make install`, `uninstall` and `deb`,
# which docs/install.md describes.
PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
OBJCOPY ?= objcopy

VERSION := $(shell sed -n 's/.*MIXLIGHT_VERSION "\(.*\)"/\1/p' host/base/version.h)
# It stays while programs built against earlier versions still run, which is meant to be for good.
SONAME := libmixlight.so.0
SHARED_LIBRARY := $(BUILD)/libmixlight.so.$(VERSION)
INSTALLED_PRODUCTS := $(BUILD)/libmixlight.a $(SHARED_LIBRARY) $(BUILD)/mixlight.1 \
	$(BUILD)/mixlight.bash

.PHONY: schema install uninstall deb

# So that `sudo make install` has nothing left to build.
all: $(INSTALLED_PRODUCTS)

# One object with all that the API reaches, in which every other name is local. So even a static
# link cannot clash with a caller's own stb_image.
$(BUILD)/libmixlight.o: $(call objects,$(wildcard host/api/*.c)) $(LIBRARY)
	@$(CC) -r -nostdlib $(if $(filter -flto%,$(CFLAGS)),-flinker-output=nolto-rel) -o $@ $^
	@$(OBJCOPY) --wildcard --keep-global-symbol='mixlight_*' $@

$(BUILD)/libmixlight.a: $(BUILD)/libmixlight.o
	@$(ARCHIVE)

# It is never unloaded, since a driver may call back into it after the last handle is closed.
$(SHARED_LIBRARY): $(BUILD)/libmixlight.o
	@$(LINK) -shared -Wl,-soname,$(SONAME) -Wl,-z,nodelete $< $(LDLIBS)

$(BUILD)/describe: $(call objects,$(wildcard scripts/describe/*.c)) $(COMMAND_OBJECTS) $(LIBRARY)
	@$(LINK) $^ $(LDLIBS)

$(BUILD)/mixlight.1: $(BUILD)/describe
	@$< man >$@

$(BUILD)/mixlight.bash: $(BUILD)/describe
	@$< bash >$@

schema: $(BUILD)/describe
	@$< schema >docs/scene.schema.json

INSTALL_FILES = DESTDIR="$(DESTDIR)" PREFIX="$(PREFIX)" BINDIR="$(BINDIR)" LIBDIR="$(LIBDIR)" \
	INCLUDEDIR="$(INCLUDEDIR)" DATADIR="$(DATADIR)" BUILD="$(BUILD)" VERSION=$(VERSION) \
	SONAME=$(SONAME) LDLIBS="$(LDLIBS)" scripts/packaging/install-files.sh

install: all
	@$(INSTALL_FILES) install

uninstall:
	@$(INSTALL_FILES) uninstall

deb:
	@$(INSTALL_PACKAGES) build deb
	@$(MAKE) $(IN_PARALLEL) all
	@MAKE="$(MAKE)" scripts/packaging/make-deb.sh $(BUILD) $(VERSION)
