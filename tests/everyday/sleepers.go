// 5,000 goroutines each sleep for an hour, in six naps.
package main

import (
	"fmt"
	"sync"
	"time"
)

func main() {
	start := time.Now()
	var sleepers sync.WaitGroup
	for i := 0; i < 5000; i++ {
		sleepers.Add(1)
		go func() {
			defer sleepers.Done()
			for nap := 0; nap < 6; nap++ {
				time.Sleep(10 * time.Minute)
			}
		}()
	}
	sleepers.Wait()
	fmt.Printf("all awake at %d s\n", time.Since(start)/time.Second)
}
