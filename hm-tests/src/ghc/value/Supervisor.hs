{-# LANGUAGE FlexibleInstances, UndecidableInstances #-}

-- Runs one program within limits, and reports on one line how it ended and what it wrote.
module Supervisor (announce, perform, putStr, supervise) where

import Control.Concurrent
import Control.Exception
import Control.Monad
import Data.IORef
import GHC.Conc
import Prelude hiding (putStr)
import System.IO (hFlush, stdout)
import System.IO.Unsafe (unsafePerformIO)
import System.Posix.Signals (scheduleAlarm)
import System.Timeout (timeout)

-- What `hm eval` does with a snippet's expression. The result is the text of its value.
class Snippet a where
  perform :: a -> IO (Maybe String)

instance {-# OVERLAPPABLE #-} Show a => Snippet a where
  perform = return . Just . show

instance {-# OVERLAPPABLE #-} Show a => Snippet (IO a) where
  perform = fmap (Just . show)

instance Snippet (IO ()) where
  perform = (Nothing <$)

-- How many more characters the program may produce.
room :: IORef Int
room = unsafePerformIO (newIORef 0)
{-# NOINLINE room #-}

-- What it has written, last character first.
written :: IORef String
written = unsafePerformIO (newIORef "")
{-# NOINLINE written #-}

-- As on an unbuffered handle, the characters before a failure are written.
putStr :: String -> IO ()
putStr = mapM_ (\character -> admit character >> modifyIORef' written (character :))

admit :: Char -> IO ()
admit character = do
  left <- character `seq` readIORef room
  when (left == 0) (throwIO AllocationLimitExceeded)
  writeIORef room $! left - 1

-- Marks a program's turn, which comes even if it did not compile.
announce :: Int -> IO ()
announce index = say ["reached", show index]

-- Nothing can interrupt a loop that does not allocate, so an alarm then ends the whole process.
supervise :: Int -> Int -> Int -> Int -> IO (Maybe String) -> IO ()
supervise index bytes characters seconds program = do
  writeIORef room characters
  writeIORef written ""
  scheduleAlarm seconds
  result <- newEmptyMVar
  worker <- forkIO (handle (return . failure) (limited bytes program) >>= putMVar result)
  ending <- await worker result
  scheduleAlarm 0
  output <- readIORef written
  say ("ended" : show index : encode (reverse output) : ending)

limited :: Int -> IO (Maybe String) -> IO [String]
limited bytes program = flip finally disableAllocationLimit $ do
  setAllocationCounter (fromIntegral bytes)
  enableAllocationLimit
  value <- program
  mapM_ (mapM_ admit) value
  return (maybe ["done"] (\text -> ["value", encode text]) value)

failure :: SomeException -> [String]
failure exception
  | Just AllocationLimitExceeded <- fromException exception = ["limit"]
  | Just StackOverflow <- fromException exception = ["limit"]
  | Just NonTermination <- fromException exception = ["loop"]
  | otherwise = ["failed"]

-- A value that needs itself blocks its thread for good.
await :: ThreadId -> MVar [String] -> IO [String]
await worker result = timeout 50000 (readMVar result) >>= maybe look return
  where
    look = do
      status <- threadStatus worker
      if status == ThreadBlocked BlockedOnBlackHole then return ["loop"] else await worker result

-- Code points, which need no escapes and no encoding.
encode :: String -> String
encode = show . map fromEnum

say :: [String] -> IO ()
say parts = putStrLn (concatMap (++ " ") ("@" : parts)) >> hFlush stdout
