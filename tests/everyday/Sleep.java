// Meanwhile the virtual machine's own threads wake twenty times a second, or more.
class Sleep {
  public static void main(String[] arguments) throws InterruptedException {
    long start = System.nanoTime();
    Thread.sleep(3_600_000);
    System.out.println("awake at " + (System.nanoTime() - start) / 1_000_000_000 + " s");
  }
}
