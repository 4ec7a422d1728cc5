FROM gcr.io/oss-fuzz-base/base-builder-rust
COPY . $SRC/rexam
WORKDIR $SRC/rexam
COPY .clusterfuzzlite/build.sh $SRC/
