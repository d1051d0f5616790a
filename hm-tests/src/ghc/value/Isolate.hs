-- Runs each action within limits, with base's own input and output.
module Isolate (isolate) where

import Control.Exception
import GHC.Conc
import GHC.IO.Handle (hDuplicateTo)
import System.IO
import System.Posix (dupTo, scheduleAlarm, stdInput, stdOutput)
import System.Timeout (timeout)

-- After all that an action writes comes a line that says how it ended. A value that needs itself
-- blocks until the time is up. Only an alarm, which ends the process, stops a loop that never allocates.
isolate :: Int -> Int -> [(String, IO ())] -> IO ()
isolate bytes seconds actions = do
  hSetBuffering stdout NoBuffering
  mapM_ run (zip [0 :: Int ..] actions)
  where
    run (index, (input, action)) = do
      writeFile (show index) input
      -- `getContents` closes the descriptor, which the file must not then be given.
      dupTo stdOutput stdInput
      withFile (show index) ReadMode (`hDuplicateTo` stdin)
      hSetEncoding stdin utf8
      scheduleAlarm (20 * seconds)
      ended <- try (timeout (seconds * 1000000) (limited action))
      putStrLn ("\n@ ended " ++ either failure (maybe "limit" (const "done")) ended)
    limited action = do
      setAllocationCounter (fromIntegral bytes)
      (enableAllocationLimit >> action) `finally` disableAllocationLimit

failure :: SomeException -> String
failure exception
  | Just AllocationLimitExceeded <- fromException exception = "limit"
  | Just NonTermination <- fromException exception = "loop"
  | otherwise = "failed"
