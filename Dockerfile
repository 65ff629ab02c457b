# A small image of privet-proxy: one executable and the C libraries that it links to. docs/guides/installing.md shows its use.
ARG NODE_IMAGE=node:24-bookworm

FROM ${NODE_IMAGE} AS build
WORKDIR /src
COPY . .
RUN npm run package -- executable \
  && install -D release/privet-proxy-linux-* /image/usr/bin/privet-proxy \
  && install -D -m 644 -t /image/usr/share/doc/privet LICENSE release/THIRD-PARTY-NOTICES.txt \
  && install -D -m 644 /usr/share/doc/libc6/copyright /image/usr/share/doc/libc6/copyright \
  && install -D -m 644 /usr/share/doc/libstdc++6/copyright /image/usr/share/doc/libstdc++6/copyright \
  && ldd /image/usr/bin/privet-proxy | grep -o '/[^ ]*' | xargs cp --parents --dereference -t /image \
  && install -d /state/privet

FROM scratch
COPY --from=build /image /
COPY --from=build --chown=65532:65532 /state /var/lib
USER 65532:65532
ENV PRIVET_LISTEN=:8118 PRIVET_ADMIN=:9118 PRIVET_STATE_DIR=/var/lib/privet
# The last good bundle is all that it writes, so the rest of the file system may be read-only.
VOLUME /var/lib/privet
EXPOSE 8118 9118
HEALTHCHECK --interval=10s --timeout=10s --start-period=30s CMD ["/usr/bin/privet-proxy", "--health-check"]
ENTRYPOINT ["/usr/bin/privet-proxy"]
