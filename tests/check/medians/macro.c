/* Macros in a static function, beside a main of the file's own. */
#define ORDER(a, b) if ((b) < (a)) { unsigned char t = (a); (a) = (b); (b) = t; }
static unsigned char median5(unsigned char* p) {
  ORDER(p[0], p[1]) ORDER(p[3], p[4]) ORDER(p[0], p[3]) ORDER(p[1], p[4])
  ORDER(p[1], p[2]) ORDER(p[2], p[3]) ORDER(p[1], p[2])
  return p[2];
}
int main(void) { return 0; }
