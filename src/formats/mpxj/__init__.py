"""MS Project's .mpp and Primavera's .xer files, which the Java library MPXJ turns into MS Project's XML."""
