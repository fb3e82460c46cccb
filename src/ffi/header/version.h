
/** The version of this header, to compare with stst_version(). */
#define STST_VERSION (STST_VERSION_MAJOR * 1000000 + STST_VERSION_MINOR * 1000 + STST_VERSION_PATCH)
